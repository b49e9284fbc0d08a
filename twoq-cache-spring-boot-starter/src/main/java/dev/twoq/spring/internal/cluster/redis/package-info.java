/** Puts a cluster together on Redis, with Spring's own settings for it. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster.redis;

import org.jspecify.annotations.NullMarked;
