/** Connections to Redis, and the transport of invalidations over its pub/sub. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster.redis.link;

import org.jspecify.annotations.NullMarked;
