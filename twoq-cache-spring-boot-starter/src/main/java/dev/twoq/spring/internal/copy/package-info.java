/** Gives each caller its own copy of a cached value. Not API. */
@NullMarked
package dev.twoq.spring.internal.copy;

import org.jspecify.annotations.NullMarked;
