package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * Seeded mixed operations from many threads on one cache. Run as a program, it fails by throwing.
 */
final class Soak {
  private static final int KEYS = 20_000;
  private static final int MAX_CAPACITY = 8_000;

  private final IOException failure = new IOException("the source is down");
  private final FakeTicker ticker = new FakeTicker(Long.MAX_VALUE - 1_000_000);
  private final LongAdder lookups = new LongAdder();
  private final AtomicLong wrongEvents = new AtomicLong();
  private final TwoQCache<Integer, Value> cache;

  record Value(int key, long serial) {}

  Soak(boolean allFeatures) {
    TwoQCacheBuilder<Integer, Value> builder =
        TwoQCache.<Integer, Value>builder().size(MAX_CAPACITY).ticker(ticker);
    if (allFeatures) {
      builder
          .maxWeight(MAX_CAPACITY)
          .weigher((key, value) -> value.serial() % 4)
          .ttl(Duration.ofMillis(20))
          .timeToIdle(Duration.ofMillis(10))
          .refreshAfter(Duration.ofMillis(15))
          .staleIfError(Duration.ofMillis(5))
          .ttlJitter(0.2)
          .removalListener(
              (key, value, cause) -> wrongEvents.addAndGet(value.key() == key ? 0 : 1));
    }
    cache = builder.build();
  }

  /** Takes the number of operations, half for a plain cache and half for one with every feature. */
  public static void main(String[] args) throws Exception {
    long operations = Long.parseLong(args[0]);
    for (boolean allFeatures : new boolean[] {false, true}) {
      Soak soak = new Soak(allFeatures);
      Caller.race(8, id -> soak.work(id, operations / 16));
      System.out.println(soak.verify());
    }
  }

  CacheStats verify() {
    Internals.assertConsistent(cache);
    assertThat(cache.stats().hits() + cache.stats().misses()).isEqualTo(lookups.sum());
    assertThat(wrongEvents).hasValue(0);
    return cache.stats();
  }

  long work(int id, long operations) {
    SplittableRandom random = new SplittableRandom(id);
    // Only this thread writes its private key, so it knows the one value that the key may have.
    int ownKey = -1 - id;
    Value own = null;
    for (long serial = 0; serial < operations; serial++) {
      Value value = new Value(random.nextInt(1 + random.nextInt(1 + random.nextInt(KEYS))), serial);
      int dice = random.nextInt(100_000);
      if (dice < 2_000) {
        Value seen = cache.peek(ownKey);
        check(seen == null || seen.equals(own));
        own = dice < 500 ? null : new Value(ownKey, serial);
        if (own == null) {
          cache.remove(ownKey);
        } else {
          cache.put(ownKey, own);
        }
      } else if (dice < 99_990) {
        access(dice, value);
      } else {
        manage(dice, random);
      }
    }
    return operations;
  }

  private void access(int dice, Value value) {
    int key = value.key();
    Loader<Integer, Value> loader =
        k -> {
          if (dice % 16 == 0) {
            throw failure;
          }
          if (dice % 64 == 1) {
            lookups.increment();
            cache.get(k ^ 1, other -> new Value(other, 0));
          }
          return value;
        };
    Value seen = null;
    lookups.add(dice < 82_000 ? 1 : 0);
    try {
      if (dice < 50_000) {
        seen = cache.get(key);
      } else if (dice < 75_000) {
        seen = cache.get(key, loader);
      } else if (dice < 80_000) {
        seen = cache.getAsync(key, k -> CompletableFuture.completedFuture(loader.load(k))).join();
      } else if (dice < 82_000) {
        lookups.increment();
        seen = cache.getAll(List.of(key, key + 1), keys -> Map.of(key, loader.load(key))).get(key);
      } else if (dice < 92_000) {
        cache.put(key, value);
      } else if (dice < 95_000) {
        cache.putIfAbsent(key, value);
      } else if (dice < 98_000) {
        cache.remove(key);
      } else {
        ticker.advance(Duration.ofNanos(20_000));
      }
    } catch (LoadException | CompletionException e) {
      Throwable root = e;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      check(root == failure);
    }
    check(seen == null || seen.key() == key);
  }

  private void manage(int dice, SplittableRandom random) {
    EvictionPolicy[] policies = EvictionPolicy.values();
    switch (dice % 10) {
      case 0 -> cache.clear();
      case 1 -> cache.removeIf((key, value) -> key % 7 == 0);
      case 2, 3 -> cache.resize(1 + random.nextInt(MAX_CAPACITY));
      case 4 -> cache.retune(Tuning.keep().withPolicy(policies[random.nextInt(policies.length)]));
      default -> {
        CacheSnapshot snapshot = cache.snapshot();
        check(snapshot.weight() <= snapshot.capacity());
      }
    }
  }

  private static void check(boolean condition) {
    if (!condition) {
      throw new AssertionError("The soak saw a wrong result");
    }
  }
}
