package dev.twoq.benchmarks.caches;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.cache2k.Cache2kBuilder;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.CacheManagerBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Builds caches by name: a policy of ours, perhaps with {@code +advisor}, {@code +budget}, {@code
 * +buffer} or {@code +shards}, or a peer.
 */
public final class Subjects {
  public static final String CAFFEINE = "caffeine";

  public static final String WITH_BUDGET = "+budget";

  /** About what an entry takes whose value is shared. */
  private static final long SMALL_ENTRY = 128;

  private Subjects() {}

  /** Returns a budget for about so many entries with no bytes of their own in their values. */
  public static MemoryBudget budgetFor(int entries) {
    return MemoryBudget.of(entries * SMALL_ENTRY);
  }

  /** Returns a cache that evicts strictly and on the calling thread, as hit counts need. */
  public static Subject exact(String name, int size) {
    return exact(name, size, null);
  }

  public static Subject exact(String name, int size, @Nullable Duration ttl) {
    return create(name, size, ttl, true);
  }

  /** Returns a cache as an application would run it. */
  public static Subject concurrent(String name, int size, @Nullable Duration ttl) {
    return create(name, size, ttl, false);
  }

  private static Subject create(String name, int size, @Nullable Duration ttl, boolean exact) {
    return switch (name) {
      case CAFFEINE -> caffeine(size, ttl, exact);
      case "cache2k" -> cache2k(size, ttl, exact);
      case "ehcache" -> ehcache(size, ttl);
      case "map" -> {
        Map<Long, Object> map = new ConcurrentHashMap<>();
        yield new Adapter(map::get, map::put, () -> {});
      }
      case "adaptive+buffer" -> new WriteBufferBound(EvictionPolicy.ADAPTIVE, size);
      case "2q+buffer" -> new WriteBufferBound(EvictionPolicy.TWO_Q, size);
      case "adaptive+shards" -> new Shards(size, part -> ours("adaptive", part, ttl));
      default -> ours(name, size, ttl);
    };
  }

  private static Subject ours(String name, int size, @Nullable Duration ttl) {
    TwoQCacheBuilder<Long, Object> builder =
        TwoQCache.<Long, Object>builder()
            .size(size)
            .policy(EvictionPolicy.parse(name.replace("+advisor", "").replace(WITH_BUDGET, "")))
            .advisor(name.endsWith("+advisor"));
    if (name.endsWith(WITH_BUDGET)) {
      builder.budget(budgetFor(size));
    }
    TwoQCache<Long, Object> cache = (ttl == null ? builder : builder.ttl(ttl)).build();
    return new Adapter(cache::get, cache::put, () -> {});
  }

  private static Subject caffeine(int size, @Nullable Duration ttl, boolean exact) {
    Caffeine<Object, Object> builder = Caffeine.newBuilder().maximumSize(size).recordStats();
    builder = ttl == null ? builder : builder.expireAfterWrite(ttl);
    com.github.benmanes.caffeine.cache.Cache<Long, Object> cache =
        (exact ? builder.executor(Runnable::run) : builder).build();
    return new Adapter(cache::getIfPresent, cache::put, () -> {});
  }

  private static Subject cache2k(int size, @Nullable Duration ttl, boolean exact) {
    Cache2kBuilder<Long, Object> builder =
        Cache2kBuilder.of(Long.class, Object.class).entryCapacity(size).strictEviction(exact);
    org.cache2k.Cache<Long, Object> cache =
        (ttl == null ? builder.eternal(true) : builder.expireAfterWrite(ttl)).build();
    return new Adapter(cache::peek, cache::put, cache::close);
  }

  private static Subject ehcache(int size, @Nullable Duration ttl) {
    org.ehcache.CacheManager manager = CacheManagerBuilder.newCacheManagerBuilder().build(true);
    org.ehcache.Cache<Long, Object> cache =
        manager.createCache(
            "subject",
            CacheConfigurationBuilder.newCacheConfigurationBuilder(
                    Long.class, Object.class, ResourcePoolsBuilder.heap(size))
                .withExpiry(
                    ttl == null
                        ? ExpiryPolicyBuilder.noExpiration()
                        : ExpiryPolicyBuilder.timeToLiveExpiration(ttl)));
    return new Adapter(cache::get, cache::put, manager::close);
  }

  private static final class Adapter implements Subject {
    private final Function<Long, @Nullable Object> getter;
    private final BiConsumer<Long, Object> putter;
    private final Runnable closer;

    Adapter(
        Function<Long, @Nullable Object> getter, BiConsumer<Long, Object> putter, Runnable closer) {
      this.getter = getter;
      this.putter = putter;
      this.closer = closer;
    }

    @Override
    public @Nullable Object get(Long key) {
      return getter.apply(key);
    }

    @Override
    public void put(Long key, Object value) {
      putter.accept(key, value);
    }

    @Override
    public void close() {
      closer.run();
    }
  }
}
