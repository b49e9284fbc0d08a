package dev.twoq.spring.internal.cluster;

import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.cache.RedisCache;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.serializer.JdkSerializationRedisSerializer;
import org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair;

/** Spring Data Redis's own cache, used to form keys and values exactly as it does. */
public final class SharedFormat extends RedisCache {

  SharedFormat(RedisCache cache) {
    super(cache.getName(), cache.getNativeCache(), cache.getCacheConfiguration());
  }

  /** Builds the manager that Boot would have built, from the same beans and properties. */
  public static RedisCacheManager springManager(
      RedisConnectionFactory redis,
      ApplicationContext context,
      @Nullable RedisCacheConfiguration bean,
      Consumer<RedisCacheManager.RedisCacheManagerBuilder> customizers) {
    RedisCacheManager.RedisCacheManagerBuilder builder =
        RedisCacheManager.builder(redis)
            .cacheDefaults(bean == null ? fromProperties(context) : bean);
    customizers.accept(builder);
    RedisCacheManager manager = builder.build();
    manager.setTransactionAware(false);
    manager.afterPropertiesSet();
    return manager;
  }

  private static RedisCacheConfiguration fromProperties(ApplicationContext context) {
    Binder binder = Binder.get(context.getEnvironment());
    RedisCacheConfiguration format =
        RedisCacheConfiguration.defaultCacheConfig()
            .serializeValuesWith(
                SerializationPair.fromSerializer(
                    new JdkSerializationRedisSerializer(context.getClassLoader())));
    format =
        binder
            .bind("spring.cache.redis.time-to-live", Duration.class)
            .map(format::entryTtl)
            .orElse(format);
    format =
        binder
            .bind("spring.cache.redis.key-prefix", String.class)
            .map(format::prefixCacheNameWith)
            .orElse(format);
    if (!binder.bind("spring.cache.redis.cache-null-values", Boolean.class).orElse(true)) {
      format = format.disableCachingNullValues();
    }
    return binder.bind("spring.cache.redis.use-key-prefix", Boolean.class).orElse(true)
        ? format
        : format.disableKeyPrefix();
  }

  byte[] key(Object key) {
    return serializeCacheKey(createCacheKey(key));
  }

  /** Returns what all of this cache's keys start with. */
  byte[] prefix() {
    return key("");
  }

  byte[] value(@Nullable Object value) {
    return serializeCacheValue(toStoreValue(value));
  }

  @Nullable Object parse(byte[] value) {
    return fromStoreValue(deserializeCacheValue(value));
  }

  boolean hasTtl() {
    return !getCacheConfiguration()
        .getTtlFunction()
        .equals(RedisCacheWriter.TtlFunction.persistent());
  }

  /** Returns the lifetime that Spring's settings give the entry, or null if they give none. */
  @Nullable Duration ttl(Object key, @Nullable Object value) {
    Duration ttl = getCacheConfiguration().getTtlFunction().getTimeToLive(key, value);
    return ttl == null || ttl.isZero() || ttl.isNegative() ? null : ttl;
  }
}
