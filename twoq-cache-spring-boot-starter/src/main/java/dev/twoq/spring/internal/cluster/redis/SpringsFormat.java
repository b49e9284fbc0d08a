package dev.twoq.spring.internal.cluster.redis;

import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.secondlevel.SharedFormat;
import dev.twoq.spring.internal.store.KeyNamespaces;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.cache.CacheKeyPrefix;
import org.springframework.data.redis.cache.RedisCache;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheWriter;

/** Spring Data Redis's own cache, used to form keys and values exactly as it does. */
final class SpringsFormat extends RedisCache implements SharedFormat {
  /** Each of Spring's two factories makes all its functions of one class. */
  private static final Set<Class<?>> FIXED =
      Set.copyOf(
          List.of(CacheKeyPrefix.simple().getClass(), CacheKeyPrefix.prefixed("").getClass()));

  SpringsFormat(RedisCache cache) {
    super(cache.getName(), cache.getNativeCache(), cache.getCacheConfiguration());
  }

  /** Returns null if the prefix is known not to vary. */
  @Nullable KeyNamespaces newNamespaces() {
    RedisCacheConfiguration format = getCacheConfiguration();
    return format.usePrefix() && !FIXED.contains(format.getKeyPrefix().getClass())
        ? new KeyNamespaces(this::computePrefix)
        : null;
  }

  private String computePrefix() {
    return String.valueOf(getCacheConfiguration().getKeyPrefixFor(getName()));
  }

  private String prefixOf(CacheScope scope) {
    String prefix = scope.prefix();
    return prefix == null ? computePrefix() : prefix;
  }

  @Override
  public byte[] entry(CacheScope scope, Object key) {
    return serializeCacheKey(prefixOf(scope) + convertKey(key));
  }

  /** Returns what all of a scope's keys start with. */
  byte[] stem(CacheScope scope) {
    return stem(prefixOf(scope), this::serializeCacheKey);
  }

  /** A serializer may add something after the text, such as a closing quote. */
  static byte[] stem(String prefix, Function<String, byte[]> serializer) {
    byte[] stem = serializer.apply(prefix + "a");
    for (String other : List.of("bb", Character.toString(0x4E2D))) {
      int common = Arrays.mismatch(stem, serializer.apply(prefix + other));
      stem = common < 0 ? stem : Arrays.copyOf(stem, common);
    }
    return stem;
  }

  @Override
  public byte[] value(@Nullable Object value) {
    return serializeCacheValue(toStoreValue(value));
  }

  @Override
  public @Nullable Object parse(byte[] value) {
    return fromStoreValue(deserializeCacheValue(value));
  }

  boolean hasTtl() {
    return !getCacheConfiguration()
        .getTtlFunction()
        .equals(RedisCacheWriter.TtlFunction.persistent());
  }

  @Override
  public @Nullable Duration ttl(Object key, @Nullable Object value) {
    Duration ttl = getCacheConfiguration().getTtlFunction().getTimeToLive(key, value);
    return ttl == null || ttl.isZero() || ttl.isNegative() ? null : ttl;
  }
}
