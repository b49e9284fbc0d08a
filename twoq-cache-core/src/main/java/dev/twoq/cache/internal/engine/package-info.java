/** Puts the store and loading together behind the public interface and the seam. Not API. */
@NullMarked
package dev.twoq.cache.internal.engine;

import org.jspecify.annotations.NullMarked;
