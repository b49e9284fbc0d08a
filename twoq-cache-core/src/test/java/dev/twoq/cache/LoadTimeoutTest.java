package dev.twoq.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadTimeoutTest {
  private static final Duration TIMEOUT = Duration.ofHours(1);

  private final FakeTicker ticker = new FakeTicker(-5);
  private final TwoQCacheBuilder<Object, Object> builder =
      TwoQCache.builder().ticker(ticker).loadTimeout(TIMEOUT);
  private final CompletableFuture<Object> hanging = new CompletableFuture<>();
  private final AtomicInteger calls = new AtomicInteger();
  private TwoQCache<Object, Object> cache = builder.build();

  @AfterEach
  void staysWhole() {
    Internals.assertWhole(cache);
    hanging.complete("late");
  }

  enum Way {
    BLOCKING,
    ASYNC,
    BULK
  }

  static Stream<Way[]> pairs() {
    return Stream.of(Way.values()).flatMap(a -> Stream.of(Way.values()).map(b -> new Way[] {a, b}));
  }

  private Callable<Object> get(Way way, CompletableFuture<Object> source) {
    Loader<Object, CompletableFuture<Object>> counted =
        key -> {
          calls.incrementAndGet();
          return source;
        };
    return switch (way) {
      case BLOCKING -> () -> cache.get("k", key -> counted.load(key).get());
      case ASYNC -> () -> cache.getAsync("k", counted).get();
      case BULK ->
          () -> cache.getAll(List.of("k"), keys -> Map.of("k", counted.load("k").get())).get("k");
    };
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void oneWaiterLoadsAnewAndALateResultDoesNotReplaceIt(Way first, Way others) throws Exception {
    Caller<Object> owner = Caller.blocked(get(first, hanging));
    ticker.advance(TIMEOUT.minusNanos(1));
    List<Caller<Object>> waiters =
        Stream.generate(() -> Caller.blocked(get(others, completedFuture("new"))))
            .limit(5)
            .toList();
    ticker.advance(Duration.ofNanos(1));
    for (Caller<Object> waiter : waiters) {
      assertThat(waiter.result()).isEqualTo("new");
    }
    assertThat(calls).hasValue(2);
    hanging.complete("late");
    assertThat(owner.result()).isEqualTo("late");
    assertThat(cache.peek("k")).isEqualTo("new");
    assertThat(cache.stats().loadTimeouts()).isEqualTo(1);
    Internals.assertConsistent(cache);
  }

  @ParameterizedTest
  @EnumSource
  void waitersGetTheStaleValueAndTheNextCallerLoads(Way way) throws Exception {
    cache = builder.ttl(Duration.ofMinutes(1)).staleIfError(Duration.ofDays(1)).build();
    cache.put("k", "stale");
    ticker.advance(Duration.ofMinutes(1));
    CompletableFuture<Object> owner = cache.getAsync("k", key -> hanging);
    Caller<Object> waiter = Caller.blocked(get(way, completedFuture("unused")));
    ticker.advance(TIMEOUT);
    assertThat(waiter.result()).isEqualTo("stale");
    assertThat(owner.get()).isEqualTo("stale");
    assertThat(cache.stats().staleServed()).isEqualTo(2);
    assertThat(get(way, completedFuture("new")).call()).isEqualTo("new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLateResultIsKeptOnlyUntilANewerOneComes(boolean written) {
    assertThat(cache.getAsync("k", key -> hanging)).isNotDone();
    ticker.advance(TIMEOUT);
    CompletableFuture<Object> newer = new CompletableFuture<>();
    assertThat(cache.getAsync("k", key -> newer)).isNotDone();
    hanging.complete("late");
    assertThat(cache.peek("k")).isEqualTo("late");
    if (written) {
      cache.put("k", "written");
    }
    newer.complete("newer");
    assertThat(cache.peek("k")).isEqualTo(written ? "written" : "newer");
  }

  @Test
  void aLateResultStaysOutAfterTheNewerOneIsGone() {
    cache = builder.size(1).build();
    assertThat(cache.getAsync("k", key -> hanging)).isNotDone();
    ticker.advance(TIMEOUT);
    cache.get("k", key -> "new");
    cache.put("other", 1);
    hanging.complete("late");
    assertThat(cache.keys()).containsExactly("other");
  }

  @Test
  void aSlowLoadThatNobodyWaitedForIsCountedOnce() {
    cache.getAll(
        List.of(1, 2),
        keys -> {
          ticker.advance(TIMEOUT);
          return Map.of(1, 1, 2, 2);
        });
    assertThat(cache.stats())
        .extracting(CacheStats::loadTimeouts, CacheStats::loadSuccesses)
        .containsExactly(1L, 1L);
  }

  @Test
  void cyclesThatCannotBeSeenEndWithTheTimeout() throws Exception {
    cache = TwoQCache.builder().loadTimeout(Duration.ofMillis(50)).build();
    assertThat(cache.get("k", key -> new Caller<>(() -> cache.get("k", k -> "inner")).result()))
        .isEqualTo("inner");
    CompletableFuture<Object> outer =
        cache.getAsync(
            "a",
            key -> hanging.thenCompose(later -> cache.getAsync("a", k -> completedFuture("v"))));
    hanging.complete(true);
    assertThat(outer.get(1, TimeUnit.MINUTES)).isEqualTo("v");
  }

  @Test
  void theCallerThatGivesUpALoadRunsNoOthersLoader() throws Exception {
    assertThat(cache.getAsync("k", key -> hanging)).isNotDone();
    AtomicReference<Thread> continuation = new AtomicReference<>();
    CountDownLatch done = new CountDownLatch(1);
    var unused =
        cache
            .getAsync("k", key -> completedFuture("v"))
            .thenRun(
                () -> {
                  continuation.set(Thread.currentThread());
                  done.countDown();
                });
    ticker.advance(TIMEOUT);
    assertThat(cache.getAsync("k", key -> completedFuture("v")).get()).isEqualTo("v");
    done.await();
    assertThat(continuation.get()).isNotSameAs(Thread.currentThread());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void callersThatHaveLeftAreNotKept(boolean cancel) {
    cache = TwoQCache.builder().build();
    CompletableFuture<Object> owner = cache.getAsync("k", key -> hanging);
    CompletableFuture<Object> stays = cache.getAsync("k", key -> hanging);
    List<CompletableFuture<Object>> callers = new ArrayList<>();
    IntStream.range(0, 200_000).forEach(i -> callers.add(cache.getAsync("k", key -> hanging)));
    List<WeakReference<?>> left = new ArrayList<>();
    while (!callers.isEmpty()) {
      left.add(new WeakReference<>(callers.get(callers.size() - 1)));
      assertThat(
              cancel
                  ? callers.remove(callers.size() - 1).cancel(true)
                  : callers.remove(callers.size() - 1).complete("timed out"))
          .isTrue();
    }
    Garbage.collectUntil(() -> left.stream().allMatch(caller -> caller.get() == null));
    hanging.complete("v");
    assertThat(List.of(owner, stays)).allMatch(caller -> "v".equals(caller.getNow(null)));
  }

  @Test
  void theTimeoutMustBePositive() {
    assertThatThrownBy(() -> builder.loadTimeout(Duration.ZERO))
        .hasMessage("loadTimeout is 'PT0S', but it must be longer than zero");
  }

  @Test
  void aStageThatCannotBeAskedTimesOutToo() throws Exception {
    assertThat(cache.getAsync("k", key -> hanging.minimalCompletionStage())).isNotDone();
    CompletableFuture<Object> waiter = cache.getAsync("k", key -> completedFuture("v"));
    ticker.advance(TIMEOUT);
    assertThat(waiter.get(20, TimeUnit.SECONDS)).isEqualTo("v");
  }
}
