/** The entries of each tag. Not API. */
@NullMarked
package dev.twoq.cache.internal.tags;

import org.jspecify.annotations.NullMarked;
