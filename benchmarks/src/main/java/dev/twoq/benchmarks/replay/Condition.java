package dev.twoq.benchmarks.replay;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.benchmarks.trace.Cell;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** Something that a trace does not record and an application has, for Caffeine and our policies. */
enum Condition {
  /** An entry lives for twice as many requests as the cache has entries. */
  SHORT_TTL(2),
  /** It lives for twenty times as many. */
  TTL(20),
  /** A key weighs 1, 2, 4 and so on up to 32, and the cache holds as many entries on average. */
  WEIGHTS(0),
  /** One request in twenty is followed by the removal of its key. */
  REMOVALS(0);

  private static final int WEIGHT_CLASSES = 6;
  private static final int REQUESTS_PER_REMOVAL = 20;

  private final int lifetimeInSizes;

  private record Operations(
      Function<Long, ?> lookUp, Consumer<Long> insert, Consumer<Long> remove) {}

  Condition(int lifetimeInSizes) {
    this.lifetimeInSizes = lifetimeInSizes;
  }

  long hits(Cell cell, String name) {
    AtomicLong clock = new AtomicLong();
    Operations cache =
        name.equals(Subjects.CAFFEINE)
            ? caffeine(cell.size(), clock)
            : ours(name, cell.size(), clock);
    SplittableRandom random = new SplittableRandom(1);
    long hits = 0;
    for (int request : cell.trace().keys()) {
      Long key = (long) request;
      clock.lazySet(clock.get() + Duration.ofSeconds(1).toNanos());
      if (cache.lookUp.apply(key) != null) {
        hits++;
      } else {
        cache.insert.accept(key);
      }
      if (this == REMOVALS && random.nextInt(REQUESTS_PER_REMOVAL) == 0) {
        cache.remove.accept(key);
      }
    }
    return hits;
  }

  private Operations ours(String policy, int size, AtomicLong clock) {
    TwoQCacheBuilder<Long, Boolean> builder =
        TwoQCache.<Long, Boolean>builder().policy(EvictionPolicy.parse(policy));
    if (this == WEIGHTS) {
      builder.maxWeight(totalWeight(size)).weigher((key, value) -> weight(key));
    } else {
      builder.size(size);
    }
    if (lifetimeInSizes > 0) {
      builder.ticker(clock::get).ttl(lifetime(size));
    }
    TwoQCache<Long, Boolean> cache = builder.build();
    return new Operations(cache::get, key -> cache.put(key, true), cache::remove);
  }

  private Operations caffeine(int size, AtomicLong clock) {
    Caffeine<Object, Object> builder = Caffeine.newBuilder().executor(Runnable::run);
    if (this == WEIGHTS) {
      builder.maximumWeight(totalWeight(size)).weigher((key, value) -> weight((Long) key));
    } else {
      builder.maximumSize(size);
    }
    if (lifetimeInSizes > 0) {
      builder.ticker(clock::get).expireAfterWrite(lifetime(size));
    }
    Cache<Long, Boolean> cache = builder.build();
    return new Operations(cache::getIfPresent, key -> cache.put(key, true), cache::invalidate);
  }

  /** A request takes a second. */
  private Duration lifetime(int size) {
    return Duration.ofSeconds((long) lifetimeInSizes * size);
  }

  private static int weight(long key) {
    return 1 << new SplittableRandom(key).nextInt(WEIGHT_CLASSES);
  }

  private static long totalWeight(int size) {
    return size * ((1L << WEIGHT_CLASSES) - 1) / WEIGHT_CLASSES;
  }
}
