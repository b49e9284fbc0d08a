package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Keys, ticker, weigher, expiry, listener, predicate and loader all throw, at seeded moments. */
@ParameterizedClass
@EnumSource(EvictionPolicy.class)
class FaultInjectionTest {
  private static final Logger LOG = Logger.getLogger("dev.twoq.cache");

  /** Faults strike only the threads that have one of these. */
  private static final ThreadLocal<Random> DICE = new ThreadLocal<>();

  private final EvictionPolicy policy;
  private final AtomicLong clock = new AtomicLong();
  private final AtomicLong versions = new AtomicLong();
  private final Set<Value> reported = ConcurrentHashMap.newKeySet();
  private final Set<Value> reportedTwice = ConcurrentHashMap.newKeySet();

  FaultInjectionTest(EvictionPolicy policy) {
    this.policy = policy;
  }

  @BeforeAll
  static void silenceTheListenersFailures() {
    LOG.setLevel(Level.OFF);
  }

  @AfterAll
  static void restoreTheLog() {
    LOG.setLevel(null);
  }

  private static final String INJECTED = "injected";

  private static void mayFail(int oneIn) {
    Random dice = DICE.get();
    if (dice != null && dice.nextInt(oneIn) == 0) {
      switch (dice.nextInt(3)) {
        case 0 -> throw new IllegalStateException(INJECTED);
        case 1 -> throw new StackOverflowError(INJECTED);
        default -> throw new OutOfMemoryError(INJECTED);
      }
    }
  }

  /** Half of these share one hash code. */
  private record Key(int id) implements Comparable<Key> {
    @Override
    public int hashCode() {
      mayFail(100);
      return id % 2 * id;
    }

    @Override
    public boolean equals(Object other) {
      mayFail(150);
      return other instanceof Key that && id == that.id;
    }

    @Override
    public int compareTo(Key other) {
      mayFail(150);
      return Integer.compare(id, other.id);
    }
  }

  private record Value(int key, long version) {}

  private TwoQCache<Key, Value> build(boolean plain) {
    TwoQCacheBuilder<Key, Value> builder =
        TwoQCache.<Key, Value>builder()
            .policy(policy)
            .size(60)
            .ticker(
                () -> {
                  mayFail(40);
                  return clock.incrementAndGet();
                })
            .removalListener(
                (key, value, cause) -> {
                  if (!reported.add(value)) {
                    reportedTwice.add(value);
                  }
                  mayFail(10);
                });
    if (!plain) {
      builder
          .maxWeight(150)
          .weigher(
              (key, value) -> {
                mayFail(30);
                return value.version % 5;
              })
          .expiry(
              (key, value) -> {
                mayFail(30);
                return Duration.ofNanos(value.version % 1500);
              })
          .timeToIdle(Duration.ofNanos(900))
          .refreshAfter(Duration.ofNanos(300))
          .staleIfError(Duration.ofNanos(300))
          .loadTimeout(Duration.ofNanos(20))
          .advisor(true);
    }
    return builder.build();
  }

  private Value load(Key key) {
    mayFail(10);
    return new Value(key.id, versions.incrementAndGet());
  }

  /** Returns the value that the operation read, if any. */
  private Value operate(TwoQCache<Key, Value> cache, Random random, Key key) {
    switch (random.nextInt(random.nextInt(15) == 0 ? 16 : 10)) {
      case 0, 1 -> {
        return cache.get(key);
      }
      case 2 -> {
        return cache.get(key, this::load);
      }
      case 3 -> {
        return cache.getAsync(key, k -> CompletableFuture.completedFuture(load(k))).join();
      }
      case 4 -> {
        CompletableFuture<Key> source = new CompletableFuture<>();
        CompletableFuture<Value> later = cache.getAsync(key, k -> source.thenApply(this::load));
        source.complete(key);
        return later.join();
      }
      case 5 -> {
        return cache
            .getAll(
                List.of(key, new Key(key.id + 1), new Key(key.id + 2)),
                keys -> {
                  Map<Key, Value> values = new HashMap<>();
                  keys.stream().limit(2).forEach(k -> values.put(k, load(k)));
                  return values;
                })
            .get(key);
      }
      case 6 -> cache.putIfAbsent(key, load(key));
      case 10 -> cache.resize(20 + random.nextInt(150));
      case 11 -> cache.removeIf((k, value) -> load(k).version % 9 == 0);
      case 12 -> cache.keys();
      case 13 ->
          cache.retune(Tuning.keep().withPolicy(random.nextBoolean() ? policy : pick(random)));
      case 14 -> cache.advice();
      case 15 -> cache.clear();
      default -> cache.put(key, load(key));
    }
    return null;
  }

  private static EvictionPolicy pick(Random random) {
    return List.of(EvictionPolicy.values()).get(random.nextInt(EvictionPolicy.values().length));
  }

  /** Runs one operation under faults, and tells whether it succeeded. */
  private static boolean attempt(Random dice, Runnable operation) {
    DICE.set(dice);
    try {
      operation.run();
      return true;
    } catch (RuntimeException | VirtualMachineError failure) {
      Throwable cause = failure;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      if (!INJECTED.equals(cause.getMessage())) {
        throw failure;
      }
      return false;
    } finally {
      DICE.remove();
    }
  }

  @Test
  void onlyTheCallThatMeetsAFaultFails() {
    for (boolean plain : List.of(true, false)) {
      TwoQCache<Key, Value> cache = build(plain);
      Random random = new Random(policy.id().hashCode());
      long[] removedAt = new long[120];
      Set<Value> held = new HashSet<>();
      int failures = 0;
      for (int step = 0; step < 4000; step++) {
        Key key = new Key(random.nextInt(1 + random.nextInt(removedAt.length)));
        boolean succeeded;
        if (random.nextInt(10) == 0) {
          succeeded = attempt(random, () -> cache.remove(key));
          removedAt[key.id] = succeeded ? versions.get() : removedAt[key.id];
        } else {
          succeeded =
              attempt(
                  random,
                  () -> {
                    Value read = operate(cache, random, key);
                    assertThat(read == null || read.key == key.id).isTrue();
                    assertThat(read == null || read.version > removedAt[key.id]).isTrue();
                  });
        }
        failures += succeeded ? 0 : 1;
        if (!succeeded || step % 20 == 0) {
          Internals.assertWhole(cache);
          held.addAll(cache.values());
        }
      }
      assertThat(failures).isBetween(400, 2000);
      verify(cache);
      assertThat(reported.containsAll(held)).as("each value that left was reported").isTrue();
    }
  }

  @Test
  void noThreadIsHeldUpByAnothersFault() throws Exception {
    for (boolean plain : List.of(true, false)) {
      TwoQCache<Key, Value> cache = build(plain);
      Caller.race(
          4,
          id -> {
            Random random = new Random(id);
            for (int step = 0; step < 1500; step++) {
              Key key = new Key(random.nextInt(1 + random.nextInt(120)));
              attempt(
                  random,
                  () -> {
                    Value read = operate(cache, random, key);
                    assertThat(read == null || read.key == key.id).isTrue();
                  });
            }
            return id;
          });
      verify(cache);
    }
  }

  private void verify(TwoQCache<Key, Value> cache) {
    for (int id = 0; id < 125; id++) {
      assertThat(cache.get(new Key(id), this::load).key).isEqualTo(id);
    }
    Garbage.collectUntil(() -> Internals.claimedKeys(cache) == 0);
    Internals.assertConsistent(cache);
    cache.clear();
    assertThat(reportedTwice).isEmpty();
  }
}
