package dev.twoq.spring.internal.cluster.redis.client;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;

/** The private fields that lead from a Jedis client to its pool, for which Jedis has no API. */
public enum JedisFields {
  POOL_OF_CLIENT("Jedis", "dataSource"),
  PROVIDER("UnifiedJedis", "provider"),
  POOL_OF_CONNECTION("Connection", "memberOf");

  public final String owner;
  public final String field;

  JedisFields(String owner, String field) {
    this.owner = "redis.clients.jedis." + owner;
    this.field = field;
  }

  /** Throws if this version of Jedis lacks the field, since going on would put a pool at risk. */
  @Nullable Object in(Object instance) {
    DirectFieldAccessor fields = new DirectFieldAccessor(instance);
    if (!fields.isReadableProperty(field)) {
      throw new IllegalStateException(
          "This version of Jedis has no " + owner + "." + field + ". Use Jedis 6 to 8, or Lettuce");
    }
    return fields.getPropertyValue(field);
  }
}
