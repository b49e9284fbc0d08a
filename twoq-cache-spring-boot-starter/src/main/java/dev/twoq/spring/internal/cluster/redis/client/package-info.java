/** Reaches Redis through Lettuce or Jedis, on one server, Sentinel or a Cluster. Not API. */
@NullMarked
package dev.twoq.spring.internal.cluster.redis.client;

import org.jspecify.annotations.NullMarked;
