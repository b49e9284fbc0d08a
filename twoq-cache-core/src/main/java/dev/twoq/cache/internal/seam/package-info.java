/**
 * The starter's one way into the core, beyond the public interface. It starts at {@code Engine}.
 * Not API.
 */
@NullMarked
package dev.twoq.cache.internal.seam;

import org.jspecify.annotations.NullMarked;
