/** Invalidation between instances, and a shared second level, on Redis. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster;

import org.jspecify.annotations.NullMarked;
