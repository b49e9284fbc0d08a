/** Estimates the heap bytes of keys and values, by public means alone. */
@NullMarked
package dev.twoq.cache.internal.sizing;

import org.jspecify.annotations.NullMarked;
