package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Loader<Object, Object> FAILING =
      key -> {
        throw new IOException();
      };

  // It wraps half a minute in.
  private final FakeTicker ticker = new FakeTicker(Long.MAX_VALUE - 30_000_000_000L);
  private final TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder().ticker(ticker);
  private TwoQCache<Object, Object> cache;

  @AfterEach
  void staysConsistent() {
    Internals.assertConsistent(cache);
  }

  private void pass(long seconds) {
    ticker.advance(Duration.ofSeconds(seconds));
  }

  @Test
  void anExpiredEntryIsAMissEverywhereAndHitsDoNotExtendIt() {
    cache = builder.ttl(MINUTE).build();
    IntStream.range(0, 3).forEach(key -> cache.put(key, "v"));
    pass(59);
    assertThat(cache.get(0)).isEqualTo("v");
    pass(1);
    assertThat(Arrays.asList(cache.get(0), cache.peek(0), cache.lookup(0))).containsOnlyNulls();
    assertThat(cache.contains(0)).isFalse();
    assertThat(cache.keys()).isEmpty();
    assertThat(cache.remove(1)).isFalse();
    assertThat(cache.putIfAbsent(2, "new")).isNull();
    assertThat(cache.size()).isEqualTo(1);
    assertThat(cache.stats().expirations()).isEqualTo(3);
  }

  @Test
  void aThousandYearsDoNotOverflow() {
    Duration millennium = Duration.ofDays(365_000);
    cache =
        builder
            .ttl(millennium)
            .timeToIdle(millennium)
            .staleIfError(millennium)
            .ttlJitter(0.1)
            .build();
    cache.put("k", "v");
    ticker.advance(Duration.ofDays(36_500));
    assertThat(cache.get("k")).isEqualTo("v");
  }

  @Test
  void nullsLiveShorter() {
    cache = builder.ttl(MINUTE).nullTtl(Duration.ofSeconds(5)).build();
    cache.put("found", "v");
    cache.put("missing", null);
    pass(5);
    assertThat(cache.keys()).containsExactly("found");
  }

  @Test
  void jitterSpreadsExpiryWithoutExceedingTheTtl() {
    cache = builder.ttl(MINUTE).ttlJitter(0.5).build();
    IntStream.range(0, 5000).forEach(key -> cache.put(key, key));
    pass(29);
    assertThat(cache.size()).isEqualTo(5000);
    pass(16);
    assertThat(cache.size()).isBetween(2200L, 2800L);
    pass(15);
    assertThat(cache.size()).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 1000, 1L << 24, 1L << 42})
  void lifetimesAndIdleTimeMatchAModel(long scale) {
    long idle = 700 * scale;
    cache =
        builder
            .expiry((key, value) -> Duration.ofNanos((long) value))
            .timeToIdle(Duration.ofNanos(idle))
            .build();
    Random random = new Random(scale);
    Map<Integer, long[]> model = new HashMap<>();
    long time = 0;
    for (int step = 0; step < 30_000; step++) {
      long now = time += (1 + random.nextInt(6)) * scale;
      ticker.advance(
          Duration.ofNanos(now - (ticker.getAsLong() - (Long.MAX_VALUE - 30_000_000_000L))));
      model.values().removeIf(deadlines -> Math.min(deadlines[0], deadlines[1]) <= now);
      int key = random.nextInt(200);
      if (random.nextBoolean()) {
        long lifetime = 1 + random.nextLong(3000 * scale);
        cache.put(key, lifetime);
        model.put(key, new long[] {now + lifetime, now + idle});
      } else {
        assertThat(cache.get(key) != null).isEqualTo(model.containsKey(key));
        model.computeIfPresent(key, (k, deadlines) -> new long[] {deadlines[0], now + idle});
      }
      if (step % 10 == 0) {
        assertThat(cache.size()).isEqualTo(model.size());
      }
    }
  }

  @Test
  void anIdleCacheReleasesItsValuesOnTheTimer() throws Exception {
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    CountDownLatch released = new CountDownLatch(1000);
    try {
      cache =
          builder
              .ttl(MINUTE)
              .scheduler(timer)
              .removalListener((key, value, cause) -> released.countDown())
              .build();
      IntStream.range(0, 1000).forEach(key -> cache.put(key, key));
      pass(60);
      assertThat(released.await(1, TimeUnit.MINUTES)).isTrue();
    } finally {
      timer.shutdownNow();
    }
  }

  @Test
  void oneCallerIsAskedToRefreshAndAnotherTakesOverLater() throws Exception {
    cache = builder.ttl(MINUTE).refreshAfter(Duration.ofSeconds(20)).build();
    cache.put("k", "old");
    pass(20);
    assertThat(Caller.race(8, id -> cache.get("k")))
        .containsOnlyOnce((Object) null)
        .containsOnly("old", null);
    pass(10);
    assertThat(cache.get("k")).isNull();
    assertThat(cache.get("k")).isEqualTo("old");
    cache.put("k", "new");
    pass(19);
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void aFailedRefreshServesTheOldValueUntilItsTtl() {
    cache = builder.ttl(MINUTE).refreshAfter(Duration.ofSeconds(20)).build();
    cache.put("k", "old");
    for (int i = 0; i < 2; i++) {
      pass(20);
      assertThat(cache.get("k", FAILING)).isEqualTo("old");
    }
    assertThat(cache.stats().loadFailures()).isEqualTo(2);
    pass(20);
    assertThatThrownBy(() -> cache.get("k", FAILING)).hasCauseInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"overtaken", "expired", "removed"})
  void aRefreshThatHangsBlocksNobodyAndCannotOverwrite(String fate) {
    cache = builder.ttl(MINUTE).refreshAfter(Duration.ofSeconds(20)).build();
    cache.put("k", "old");
    pass(20);
    CompletableFuture<Object> hanging = new CompletableFuture<>();
    CompletableFuture<Object> refresher = cache.getAsync("k", key -> hanging);
    assertThat(cache.get("k", FAILING)).isEqualTo("old");
    Internals.assertWhole(cache);
    if (fate.equals("removed")) {
      cache.remove("k");
    } else {
      pass(fate.equals("expired") ? 40 : 10);
    }
    assertThat(cache.get("k", key -> "new")).isEqualTo("new");
    hanging.complete("late");
    assertThat(refresher).isCompletedWithValue("late");
    assertThat(cache.peek("k")).isEqualTo("new");
  }

  @Test
  void aFailedLoadServesTheExpiredValueForAWhile() {
    cache = builder.ttl(MINUTE).staleIfError(MINUTE).build();
    cache.put("k", "old");
    cache.put("evicted", "old");
    pass(119);
    cache.remove("evicted");
    assertThat(cache.size()).isEqualTo(1);
    assertThat(cache.get("k")).isNull();
    assertThat(cache.get("k", FAILING)).isEqualTo("old");
    assertThat(cache.getAsync("k", key -> CompletableFuture.failedFuture(new IOException())))
        .isCompletedWithValue("old");
    assertThat(cache.stats().staleServed()).isEqualTo(2);
    assertThatThrownBy(() -> cache.get("evicted", FAILING)).isInstanceOf(LoadException.class);
    pass(1);
    assertThatThrownBy(() -> cache.get("k", FAILING)).isInstanceOf(LoadException.class);
    assertThat(cache.size()).isZero();
  }

  @Test
  void staleValuesMakeRoomBeforeLiveOnes() {
    cache = builder.size(2).ttl(MINUTE).staleIfError(MINUTE).build();
    cache.put("stale", 1);
    cache.get("stale");
    pass(60);
    cache.put("a", 1);
    cache.put("b", 1);
    assertThat(cache.keys()).containsExactly("a", "b");
  }

  @Test
  void removalByPredicateFencesARefresh() {
    cache = builder.refreshAfter(MINUTE).build();
    cache.put("k", "old");
    pass(60);
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> refresher = cache.getAsync("k", key -> source);
    assertThat(cache.removeIf((key, value) -> value.equals("revoked"))).isZero();
    source.complete("revoked");
    assertThat(refresher).isCompletedWithValue("revoked");
    assertThat(cache.peek("k")).isEqualTo("old");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void ofTwoOverlappingRefreshesTheNewerStays(boolean olderEndsFirst) {
    cache = builder.ttl(MINUTE).refreshAfter(Duration.ofSeconds(20)).build();
    cache.put("k", "old");
    CompletableFuture<Object> older = new CompletableFuture<>();
    CompletableFuture<Object> newer = new CompletableFuture<>();
    pass(20);
    assertThat(cache.getAsync("k", key -> older)).isNotDone();
    pass(10);
    assertThat(cache.getAsync("k", key -> newer)).isNotDone();
    if (olderEndsFirst) {
      older.complete("older");
    }
    newer.complete("newer");
    older.complete("older");
    assertThat(cache.peek("k")).isEqualTo("newer");
  }

  @Test
  void aSlowReaderThatRevivesAStaleEntryKeepsNoOtherFromExpiring() throws Exception {
    CountDownLatch resume = new CountDownLatch(1);
    Thread test = Thread.currentThread();
    cache =
        builder
            .timeToIdle(MINUTE)
            .staleIfError(Duration.ofSeconds(10))
            .ticker(
                () -> {
                  long now = ticker.getAsLong();
                  if (Thread.currentThread() != test) {
                    Caller.awaitUninterruptibly(resume);
                  }
                  return now;
                })
            .build();
    IntStream.range(0, 10).forEach(key -> cache.put(key, key));
    pass(59);
    Caller<Object> slow = Caller.blocked(() -> cache.get(0));
    pass(2);
    assertThat(cache.size()).isEqualTo(10);
    resume.countDown();
    assertThat(slow.result()).isEqualTo(0);
    pass(10);
    assertThat(cache.size()).isEqualTo(1);
    pass(60);
    assertThat(cache.size()).isZero();
  }

  private void failOnce(AtomicBoolean armed) {
    builder.ticker(
        () -> {
          if (armed.getAndSet(false)) {
            throw new IllegalStateException();
          }
          return ticker.getAsLong();
        });
  }

  @Test
  void theTimerOutlivesATickerThatThrows() throws Exception {
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    CountDownLatch released = new CountDownLatch(1);
    AtomicBoolean armed = new AtomicBoolean();
    failOnce(armed);
    try {
      cache =
          builder
              .ttl(MINUTE)
              .scheduler(timer)
              .removalListener((key, value, cause) -> released.countDown())
              .build();
      cache.put("k", "v");
      armed.set(true);
      pass(60);
      assertThat(released.await(30, TimeUnit.SECONDS)).isTrue();
      assertThat(armed).isFalse();
    } finally {
      timer.shutdownNow();
    }
  }

  @Test
  void anAsynchronousLoadOutlivesATickerThatThrows() {
    AtomicBoolean armed = new AtomicBoolean();
    failOnce(armed);
    cache = builder.build();
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> first = cache.getAsync("k", key -> source);
    armed.set(true);
    source.complete("v");
    assertThat(first).isDone();
    assertThat(cache.getAsync("k", key -> source)).isCompletedWithValue("v");
  }
}
