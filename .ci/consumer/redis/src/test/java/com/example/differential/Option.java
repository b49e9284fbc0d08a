package com.example.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.springframework.data.redis.cache.RedisCacheConfiguration.defaultCacheConfig;
import static org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair.fromSerializer;

import com.example.fleet.Application;
import com.example.fleet.Tenant;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.springframework.data.redis.cache.BatchStrategies;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.data.redis.serializer.RedisSerializer;
import org.springframework.data.redis.serializer.StringRedisSerializer;
import org.springframework.format.support.DefaultFormattingConversionService;

/** The ways of configuring {@code RedisCacheManager} that carry over unchanged. */
enum Option {
  DEFAULTS,
  TTL_PROPERTY,
  PREFIX_PROPERTY,
  NO_NULLS_PROPERTY,
  STATISTICS_PROPERTY,
  CACHE_NAMES_PROPERTY,
  BEAN_OVER_PROPERTIES,
  TTL,
  TTL_FROM_THE_KEY,
  TTL_FROM_THE_VALUE,
  FIXED_PREFIX,
  PREFIX_WITH_WILDCARDS,
  COMPUTED_PREFIX,
  PREFIX_FOR_EACH_TENANT,
  KEY_SERIALIZER,
  TEXT_VALUES,
  JSON_VALUES,
  KEY_CONVERTER,
  CONVERSION_SERVICE,
  NO_NULLS,
  TRANSACTION_AWARE,
  TRANSACTION_AWARE_TENANTS,
  DEFAULTS_FROM_A_CUSTOMIZER,
  SETTINGS_FOR_EACH_CACHE,
  NO_CACHES_ON_DEMAND,
  LOCKING_WRITER,
  SCANNING_WRITER;

  Application applyTo(Application app) {
    RedisCacheConfiguration plain = defaultCacheConfig();
    RedisCacheConfiguration hourly = plain.entryTtl(Duration.ofHours(1));
    return switch (this) {
      case DEFAULTS -> app;
      case TTL_PROPERTY -> app.with("spring.cache.redis.time-to-live=20m");
      case PREFIX_PROPERTY -> app.with("spring.cache.redis.key-prefix=shop:");
      case NO_NULLS_PROPERTY -> app.with("spring.cache.redis.cache-null-values=false");
      case STATISTICS_PROPERTY -> app.with("spring.cache.redis.enable-statistics=true");
      case CACHE_NAMES_PROPERTY ->
          app.with(
              "spring.cache.cache-names=products,prices,stock",
              "spring.cache.redis.time-to-live=20m");
      case BEAN_OVER_PROPERTIES -> app.with(hourly).with("spring.cache.redis.key-prefix=unused:");
      case TTL -> app.with(hourly);
      case TTL_FROM_THE_KEY ->
          app.with(
              plain.entryTtl((key, value) -> Duration.ofMinutes(key instanceof String ? 0 : 60)));
      case TTL_FROM_THE_VALUE ->
          app.with(
              plain.entryTtl(
                  (key, value) -> Duration.ofMinutes(value instanceof String ? 60 : 10)));
      case FIXED_PREFIX -> app.with(plain.prefixCacheNameWith("shop/"));
      case PREFIX_WITH_WILDCARDS -> app.with(plain.prefixCacheNameWith("s?o*"));
      case COMPUTED_PREFIX -> app.with(plain.computePrefixWith(name -> "v2:" + name + "#"));
      case PREFIX_FOR_EACH_TENANT -> app.with(Tenant.prefixes());
      case KEY_SERIALIZER ->
          app.with(plain.serializeKeysWith(fromSerializer(new StringRedisSerializer(ISO_8859_1))));
      case TEXT_VALUES ->
          app.with(plain.serializeValuesWith(fromSerializer(RedisSerializer.string())));
      case JSON_VALUES ->
          app.with(plain.serializeValuesWith(fromSerializer(RedisSerializer.json())));
      case KEY_CONVERTER -> {
        plain.configureKeyConverters(
            registry -> registry.addConverter(Sku.class, String.class, Sku::code));
        yield app.with(plain);
      }
      case CONVERSION_SERVICE -> {
        DefaultFormattingConversionService service = new DefaultFormattingConversionService();
        RedisCacheConfiguration.registerDefaultConverters(service);
        service.addConverter(Long.class, String.class, number -> "#" + number);
        yield app.with(plain.withConversionService(service));
      }
      case NO_NULLS -> app.with(plain.disableCachingNullValues());
      case TRANSACTION_AWARE -> app.withCustomizer((builder, redis) -> builder.transactionAware());
      case TRANSACTION_AWARE_TENANTS -> TRANSACTION_AWARE.applyTo(app).with(Tenant.prefixes());
      case DEFAULTS_FROM_A_CUSTOMIZER ->
          app.withCustomizer((builder, redis) -> builder.cacheDefaults(hourly));
      case SETTINGS_FOR_EACH_CACHE ->
          app.withCustomizer(
              (builder, redis) ->
                  builder
                      .withCacheConfiguration("products", hourly.prefixCacheNameWith("shop:"))
                      .withCacheConfiguration("prices", plain.disableCachingNullValues()));
      case NO_CACHES_ON_DEMAND ->
          app.withCustomizer(
              (builder, redis) ->
                  builder
                      .initialCacheNames(Set.of("products", "prices"))
                      .disableCreateOnMissingCache());
      case LOCKING_WRITER ->
          app.withCustomizer(
              (builder, redis) ->
                  builder.cacheWriter(RedisCacheWriter.lockingRedisCacheWriter(redis)));
      case SCANNING_WRITER ->
          app.withCustomizer(
              (builder, redis) ->
                  builder.cacheWriter(
                      RedisCacheWriter.nonLockingRedisCacheWriter(
                          redis, BatchStrategies.scan(10))));
    };
  }

  /** Tells whether a step makes sense under this option. */
  boolean allows(Step step) {
    return switch (this) {
      case TEXT_VALUES -> !(step.value() instanceof List);
      // With a loader, RedisCache asks for the TTL before it has the value, and passes null.
      case TTL_FROM_THE_VALUE -> !step.kind().hasLoader();
      default -> true;
    };
  }
}
