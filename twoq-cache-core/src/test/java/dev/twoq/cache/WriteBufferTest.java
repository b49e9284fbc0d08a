package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Entries that wait for a crowded lock behave as if they were in the cache. */
class WriteBufferTest {
  private static final int SIZE = 20_000;

  private final FakeTicker ticker = new FakeTicker(0);

  private TwoQCacheBuilder<Object, Object> builder() {
    return TwoQCache.builder().size(SIZE).ticker(ticker);
  }

  private static TwoQCache<Object, Object> open(TwoQCache<Object, Object> cache) {
    assertThat(Internals.openWriteBuffer(cache)).isTrue();
    return cache;
  }

  private static void fill(TwoQCache<Object, Object> cache, int from, int to) {
    IntStream.range(from, to).forEach(key -> cache.put(key, key));
  }

  /** All have one hash code, and their comparison does what the test says. */
  private static final class Key {
    Runnable onEquals = () -> {};

    @Override
    public boolean equals(Object other) {
      onEquals.run();
      return other == this;
    }

    @Override
    public int hashCode() {
      return -7;
    }
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void raise(Throwable failure) throws T {
    throw (T) failure;
  }

  @Test
  void aPutAndAMissEndWhileAnotherThreadHoldsTheLock() throws Exception {
    var cache = builder().build();
    cache.put(new Key(), 0);
    open(cache);
    CountDownLatch release = new CountDownLatch(1);
    Key slow = new Key();
    slow.onEquals = () -> Caller.awaitUninterruptibly(release);
    Caller<Boolean> holder = Caller.blocked(() -> cache.remove(slow));
    try {
      assertThat(
              new Caller<>(
                      () -> {
                        cache.put(1, "put");
                        Engine.of(cache).openMiss(2, false).complete("loaded", null);
                        return List.of(cache.get(1), cache.peek(2));
                      })
                  .result())
          .containsExactly("put", "loaded");
    } finally {
      release.countDown();
    }
    holder.result();
    assertThat(cache.stats().puts()).isEqualTo(3);
    Internals.assertConsistent(cache);
  }

  @Test
  void oneThreadAListenerOrASmallCacheHasNone() {
    var alone = builder().build();
    for (int key = 0; key < 3 * SIZE; key++) {
      alone.put(key, key);
      assertThat(Internals.hasWriteBuffer(alone)).isFalse();
    }
    assertThat(Internals.openWriteBuffer(builder().removalListener((k, v, cause) -> {}).build()))
        .isFalse();
    assertThat(Internals.openWriteBuffer(builder().size(100).build())).isFalse();
  }

  @Test
  void writersThatCrowdTheLockOpenOneAndItClosesByItself() throws Exception {
    var cache = builder().build();
    cache.put(new Key(), 0);
    for (int round = 0; round < 4; round++) {
      assertThat(Internals.hasWriteBuffer(cache)).isFalse();
      CountDownLatch release = new CountDownLatch(1);
      Key slow = new Key();
      slow.onEquals = () -> Caller.awaitUninterruptibly(release);
      Caller<Boolean> holder = Caller.blocked(() -> cache.remove(slow));
      Caller<Boolean> waiter = new Caller<>(() -> cache.remove(1));
      while (LockSupport.getBlocker(waiter.thread) == null) {
        Thread.onSpinWait();
      }
      release.countDown();
      holder.result();
      waiter.result();
    }
    assertThat(Internals.hasWriteBuffer(cache)).isTrue();
    fill(cache, 0, SIZE);
    assertThat(Internals.hasWriteBuffer(cache)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void equalsAMapUnderRandomOperations(long seed) {
    var cache = builder().ttl(Duration.ofNanos(40)).build();
    Map<Integer, Integer> written = new HashMap<>();
    Map<Integer, Miss<Object>> misses = new HashMap<>();
    Map<Integer, Miss<Object>> standing = new HashMap<>();
    Random random = new Random(seed);
    int waited = 0;
    // The value is the time at which it was written.
    for (int now = 0; now < 50_000; now++, ticker.advance(Duration.ofNanos(1))) {
      int oldest = now - 39;
      written.values().removeIf(time -> time < oldest);
      int key = random.nextInt(12);
      switch (random.nextInt(12)) {
        case 0, 1 -> {
          cache.put(key, now);
          written.put(key, now);
          standing.remove(key);
        }
        case 2, 3 -> {
          cache.remove(key);
          written.remove(key);
          standing.remove(key);
        }
        case 4 -> {
          boolean absent = written.putIfAbsent(key, now) == null;
          assertThat(cache.putIfAbsent(key, now) == null).isEqualTo(absent);
          standing.keySet().removeIf(each -> absent && each == key);
        }
        case 5, 6, 7, 8 -> {
          Miss<Object> miss = misses.remove(key);
          if (miss == null) {
            misses.put(key, Engine.of(cache).openMiss(key, false));
            standing.put(key, misses.get(key));
          } else if (standing.remove(key) == null) {
            assertThat(miss.complete(now, null)).isFalse();
          } else {
            assertThat(miss.complete(now, null)).isTrue();
            written.put(key, now);
          }
        }
        case 9 -> {
          if (key == 0) {
            assertThat(cache.clear()).isEqualTo(written.size());
            written.clear();
            standing.clear();
          } else if (key == 1) {
            cache.removeIf((k, time) -> (int) time % 2 == 0);
            written.values().removeIf(time -> time % 2 == 0);
            standing.clear();
          } else if (key == 2) {
            assertThat(cache.keys()).containsExactlyInAnyOrderElementsOf(written.keySet());
          }
        }
        default -> open(cache);
      }
      assertThat(cache.get(key)).isEqualTo(written.get(key));
      waited += written.containsKey(key) && Internals.isWaiting(cache, key) ? 1 : 0;
    }
    assertThat(waited).isGreaterThan(1000);
    misses.values().forEach(Miss::abandon);
    Internals.assertConsistent(cache);
  }

  @Test
  void noMissStoresWhatAnEvictionHasOutdated() throws Exception {
    var cache = builder().build();
    AtomicLongArray source = new AtomicLongArray(16);
    AtomicLongArray evicted = new AtomicLongArray(16);
    List<Integer> stale =
        Caller.race(
            4,
            id -> {
              Random random = new Random(id);
              int wrong = 0;
              for (int i = 0; i < 200_000; i++) {
                int key = random.nextInt(16);
                if (i % 1000 == 0) {
                  open(cache);
                } else if (random.nextBoolean()) {
                  long version = source.incrementAndGet(key);
                  cache.remove(key);
                  evicted.accumulateAndGet(key, version, Math::max);
                } else {
                  long least = evicted.get(key);
                  if (cache.get(key) instanceof Long version) {
                    wrong += version < least ? 1 : 0;
                  } else {
                    Engine.of(cache).openMiss(key, false).complete(source.get(key), null);
                  }
                }
              }
              return wrong;
            });
    assertThat(stale).containsOnly(0);
    Internals.assertConsistent(cache);
  }

  @Test
  void whatWaitsIsASmallPartOfTheBoundAndNoSizeShowsIt() throws Exception {
    var cache = builder().maxWeight(SIZE).weigher((key, value) -> (int) value).build();
    IntStream.range(0, SIZE).forEach(key -> cache.put(key, 1));
    open(cache);
    Caller.race(
        16,
        id -> {
          IntStream.range(0, 50).forEach(i -> cache.put(SIZE + 50 * id + i, 1 + i % 8));
          return id;
        });
    cache.put(-1, 1);
    cache.put(-2, 1);
    long held =
        IntStream.range(-2, 2 * SIZE)
            .mapToLong(key -> cache.peek(key) instanceof Integer weight ? weight : 0)
            .sum();
    assertThat(held).isLessThanOrEqualTo(SIZE + SIZE / 64);
    assertThat(cache.snapshot().weight()).isLessThanOrEqualTo(SIZE);
  }

  @ParameterizedTest
  @EnumSource(names = {"TWO_Q", "LFU", "LRU_K", "MQ", "SLRU"})
  void aHitOnAWaitingEntryProtectsItFromAScan(EvictionPolicy policy) {
    var cache = open(builder().policy(policy).build());
    for (int key = 0; key < 1000; key++) {
      cache.put(key, key);
      cache.get(key);
    }
    fill(cache, 1000, 1000 + SIZE);
    assertThat(IntStream.range(0, 1000).filter(cache::contains).count()).isEqualTo(1000);
  }

  static Stream<Throwable> failures() {
    return Stream.of(
        new IllegalStateException(),
        new IOException(),
        new OutOfMemoryError(),
        new StackOverflowError());
  }

  @ParameterizedTest
  @MethodSource("failures")
  void anEntryThatCannotBeInsertedFailsNoOtherCallAndLeavesNoneWaiting(Throwable failure) {
    for (boolean clears : List.of(false, true)) {
      var cache = builder().build();
      cache.put(new Key(), 0);
      cache.put("old", 0);
      Key failing = new Key();
      open(cache).put(failing, 1);
      fill(cache, 1, 4);
      failing.onEquals = () -> raise(failure);
      if (clears) {
        cache.clear();
      } else {
        cache.remove("old");
      }
      assertThat(cache.contains("old")).isFalse();
      assertThat(cache.stats().puts()).isEqualTo(6);
      assertThat(Internals.hasWriteBuffer(cache)).isFalse();
      Internals.assertConsistent(cache);
    }
  }

  @Test
  void whatAKeyThrowsReachesItsOwnCallerAsItIs() {
    var cache = builder().ttl(Duration.ofDays(1)).build();
    cache.put(new Key(), 0);
    Key failing = new Key();
    IOException failure = new IOException();
    failing.onEquals = () -> raise(failure);
    assertThatThrownBy(() -> cache.put(failing, 1)).isSameAs(failure);
    assertThatThrownBy(() -> open(cache).put(failing, 1)).isSameAs(failure);
  }

  @Test
  void aKeyThatIsMutatedWhileItWaitsReplacesNoOther() {
    var cache = builder().build();
    cache.put(List.of("BB"), "its own");
    List<String> colliding = new ArrayList<>(List.of("Aa"));
    open(cache).put(colliding, "another's");
    colliding.set(0, "BB");
    cache.size();
    assertThat(cache.get(List.of("BB"))).isEqualTo("its own");
  }

  @Test
  void switchingOffEmptiesItAndKeepsTheCountOfPuts() {
    var cache = open(builder().build());
    fill(cache, 1, 6);
    Engine.of(cache).switchTo(false);
    assertThat(cache.contains(5)).isFalse();
    assertThat(cache.stats().puts()).isEqualTo(5);
  }
}
