/** The commands and scripts of the second level in Redis. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster.redis.store;

import org.jspecify.annotations.NullMarked;
