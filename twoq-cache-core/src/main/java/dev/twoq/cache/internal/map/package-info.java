/** The cache as a {@code ConcurrentMap}. {@code MapView} is the only way in. Not API. */
@NullMarked
package dev.twoq.cache.internal.map;

import org.jspecify.annotations.NullMarked;
