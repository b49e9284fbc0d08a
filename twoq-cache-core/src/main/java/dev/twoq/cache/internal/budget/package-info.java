/** Shares one amount of memory among caches, by the load time that a byte saves in each. */
@NullMarked
package dev.twoq.cache.internal.budget;

import org.jspecify.annotations.NullMarked;
