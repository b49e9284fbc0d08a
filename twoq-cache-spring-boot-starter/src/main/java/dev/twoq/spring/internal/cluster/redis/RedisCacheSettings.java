package dev.twoq.spring.internal.cluster.redis;

import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.support.CacheNames;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.cache.RedisCache;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.serializer.JdkSerializationRedisSerializer;
import org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair;
import org.springframework.data.redis.util.ByteUtils;

/**
 * What the application has told {@code RedisCacheManager}, as far as a second level can do it.
 * Without one only a computed prefix counts, since that may be what keeps tenants apart.
 */
public final class RedisCacheSettings {
  private final TwoQSettings settings;
  private final RedisCacheManager manager;
  private final boolean transactionAware;
  final boolean twoLevel;

  /** Builds the manager that Boot would have built, from the same beans and properties. */
  public RedisCacheSettings(
      TwoQSettings settings,
      RedisConnectionFactory redis,
      ApplicationContext context,
      @Nullable RedisCacheConfiguration bean,
      Consumer<RedisCacheManager.RedisCacheManagerBuilder> customizers) {
    this.settings = settings;
    RedisCacheManager.RedisCacheManagerBuilder builder =
        RedisCacheManager.builder(redis)
            .cacheDefaults(bean == null ? fromProperties(context) : bean);
    List<String> named =
        Binder.get(context.getEnvironment())
            .bind("spring.cache.cache-names", String[].class)
            .map(List::of)
            .orElse(List.of());
    if (!named.isEmpty()) {
      builder.initialCacheNames(new LinkedHashSet<>(named));
    }
    customizers.accept(builder);
    manager = builder.build();
    twoLevel = settings.clusterMode() == ClusterMode.TWO_LEVEL;
    transactionAware = twoLevel && manager.isTransactionAware();
    manager.setTransactionAware(false);
    manager.afterPropertiesSet();
    manager
        .getCacheConfigurations()
        .forEach((name, format) -> check("cache '" + CacheNames.printable(name) + "'", format));
    if (manager.isAllowRuntimeCacheCreation()) {
      check("the default", builder.cacheDefaults());
    }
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

  private void check(String whose, RedisCacheConfiguration format) {
    if (!twoLevel) {
      return;
    }
    String subject = "Spring's Redis settings for " + whose;
    if (!format.usePrefix()) {
      throw settings.refuse(
          Setting.MODE,
          subject
              + " give keys no prefix, so a clear would empty the database. Leave spring.cache.redis.use-key-prefix on");
    }
    if (format.isTimeToIdleEnabled()) {
      throw settings.refuse(
          Setting.MODE,
          subject
              + " have enableTimeToIdle(), but Redis does not hear of local hits. Remove it, and set twoq.defaults.time-to-idle for the local copies");
    }
    String sample = "x".repeat(100);
    if (SpringsFormat.stem(
                sample, key -> ByteUtils.getBytes(format.getKeySerializationPair().write(key)))
            .length
        < sample.length()) {
      throw settings.refuse(
          Setting.MODE,
          subject
              + " serialise keys so that they do not start with their prefix, and a clear could not find them. Serialise keys as strings");
    }
  }

  boolean isTransactionAware() {
    return transactionAware;
  }

  boolean allows(String name) {
    return !twoLevel
        || manager.isAllowRuntimeCacheCreation()
        || manager.getCacheNames().contains(name);
  }

  @Nullable KeyNamespaces newNamespaces(String name) {
    return manager.getCache(name) instanceof RedisCache spring
        ? new SpringsFormat(spring).newNamespaces()
        : null;
  }

  SpringsFormat formatOf(String name) {
    if (!(manager.getCache(name) instanceof RedisCache spring)) {
      throw settings.refuse(
          Setting.MODE,
          "Spring's Redis cache settings do not allow a cache '"
              + CacheNames.printable(name)
              + "'");
    }
    return new SpringsFormat(spring);
  }
}
