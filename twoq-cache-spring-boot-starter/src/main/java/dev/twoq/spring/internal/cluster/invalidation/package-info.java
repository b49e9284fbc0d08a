/**
 * Tells the other instances which entries to drop, over any {@code InvalidationTransport}. Not API.
 */
@NullMarked
package dev.twoq.spring.internal.cluster.invalidation;

import org.jspecify.annotations.NullMarked;
