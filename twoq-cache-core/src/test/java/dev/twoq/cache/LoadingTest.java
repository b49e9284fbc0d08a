package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadingTest {
  private final TwoQCache<Object, Object> cache = TwoQCache.builder().size(200).build();
  private final CountDownLatch release = new CountDownLatch(1);
  private final AtomicInteger calls = new AtomicInteger();

  @AfterEach
  void staysConsistent() {
    Internals.assertConsistent(cache);
  }

  /** Starts a load of "k" that ends as given once it is released. */
  private Caller<Object> slowLoad(Callable<Object> end) {
    return Caller.blocked(
        () ->
            cache.get(
                "k",
                key -> {
                  calls.incrementAndGet();
                  release.await();
                  return end.call();
                }));
  }

  @Test
  void concurrentCallersShareOneLoad() throws Exception {
    List<Caller<Object>> callers = Stream.generate(() -> slowLoad(() -> "v")).limit(10).toList();
    CompletableFuture<Object> async =
        cache.getAsync("k", key -> CompletableFuture.completedFuture("other"));
    release.countDown();
    for (Caller<Object> caller : callers) {
      assertThat(caller.result()).isEqualTo("v");
    }
    assertThat(async.get()).isEqualTo("v");
    assertThat(calls).hasValue(1);
    assertThat(cache.stats())
        .extracting(CacheStats::misses, CacheStats::loadSuccesses)
        .containsExactly(11L, 1L);
  }

  @Test
  void aLoaderMayLoadOtherKeysAHundredDeepWithEqualHashCodes() {
    assertThat(descend(100)).isEqualTo(100);
    assertThat(calls).hasValue(101);
    assertThat(cache.size()).isEqualTo(101);
  }

  private int descend(int depth) {
    return (int)
        cache.get(
            List.of(depth, -31 * depth),
            key -> {
              calls.incrementAndGet();
              return depth == 0 ? 0 : descend(depth - 1) + 1;
            });
  }

  @Test
  void aLoaderMayAskForItsOwnKey() throws Exception {
    assertThat(cache.get("k", key -> cache.get("k", again -> "inner") + " outer"))
        .isEqualTo("inner outer");
    assertThat(cache.peek("k")).isEqualTo("inner outer");
    assertThat(
            cache
                .getAsync(
                    "a",
                    key -> cache.getAsync("a", again -> CompletableFuture.completedFuture("inner")))
                .get(1, TimeUnit.MINUTES))
        .isEqualTo("inner");
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true"})
  void twoLoadsThatNeedEachOtherDoNotHang(boolean twoCaches, boolean async) throws Exception {
    List<TwoQCache<Object, Object>> caches =
        List.of(cache, twoCaches ? TwoQCache.builder().build() : cache);
    for (int round = 0; round < 200; round++) {
      caches.forEach(TwoQCache::clear);
      CyclicBarrier bothLoading = new CyclicBarrier(2);
      List<Object> results =
          Caller.race(
              2,
              id ->
                  async
                      ? cache
                          .getAsync(
                              id,
                              key -> {
                                bothLoading.await();
                                return cache.getAsync(
                                    1 - id, other -> CompletableFuture.completedFuture("v"));
                              })
                          .join()
                      : caches
                          .get(id)
                          .get(
                              id,
                              key -> {
                                bothLoading.await();
                                return caches.get(1 - id).get(1 - id, other -> "v");
                              }));
      assertThat(results).containsExactly("v", "v");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"remove", "clear", "put", "removeIf"})
  void aWriteDuringALoadDoesNotWaitAndFencesIt(String write) throws Exception {
    Caller<Object> old = slowLoad(() -> "old");
    switch (write) {
      case "remove" -> cache.remove("k");
      case "clear" -> cache.clear();
      case "put" -> cache.put("k", "new");
      default -> cache.removeIf((key, value) -> true);
    }
    assertThat(cache.get("k", key -> "new")).isEqualTo("new");
    release.countDown();
    assertThat(old.result()).isEqualTo("old");
    assertThat(cache.peek("k")).isEqualTo("new");
  }

  @Test
  void othersWriteTenTimesTheCapacityWhileALoadBlocks() throws Exception {
    Caller<Object> slow = slowLoad(() -> "v");
    IntStream.range(0, 2000).forEach(key -> cache.put(key, key));
    assertThat(cache.size()).isEqualTo(200);
    release.countDown();
    assertThat(slow.result()).isEqualTo("v");
    assertThat(cache.size()).isEqualTo(200);
  }

  @Test
  void tenCallersShareOneFailureAndTheNextTriesAgain() {
    IOException failure = new IOException();
    List<Caller<Object>> callers =
        Stream.generate(
                () ->
                    slowLoad(
                        () -> {
                          throw failure;
                        }))
            .limit(10)
            .toList();
    release.countDown();
    callers.forEach(
        caller ->
            assertThat(caller.failure())
                .isInstanceOf(LoadException.class)
                .cause()
                .isSameAs(failure));
    assertThat(calls).hasValue(1);
    assertThat(cache.stats().loadFailures()).isEqualTo(1);
    assertThat(cache.get("k", key -> "v")).isEqualTo("v");
  }

  @Test
  void aFailureCallbackCanTryAgain() {
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> retried =
        cache
            .getAsync("k", key -> source)
            .exceptionallyCompose(
                failure -> cache.getAsync("k", key -> CompletableFuture.completedFuture("v")));
    source.completeExceptionally(new IOException());
    assertThat(retried).isCompletedWithValue("v");
  }

  @Test
  void anInterruptedWaiterLeavesWithItsFlagAndTheLoadGoesOn() throws Exception {
    Caller<Object> loader = slowLoad(() -> "v");
    Caller<Boolean> waiter = Caller.blocked(this::failsWithItsFlagSet);
    waiter.thread.interrupt();
    assertThat(waiter.result()).isTrue();
    release.countDown();
    assertThat(loader.result()).isEqualTo("v");
  }

  @Test
  void nobodyFailsFromTheLoadersInterrupt() throws Exception {
    Caller<Boolean> loader = Caller.blocked(this::failsWithItsFlagSet);
    Caller<Object> waiter = Caller.blocked(() -> cache.get("k", key -> "v"));
    CompletableFuture<Object> async =
        cache.getAsync(
            "k",
            key -> {
              new Semaphore(1).acquire();
              return CompletableFuture.completedFuture("v");
            });
    loader.thread.interrupt();
    assertThat(loader.result()).isTrue();
    assertThat(waiter.result()).isEqualTo("v");
    assertThat(async.get()).isEqualTo("v");
  }

  private boolean failsWithItsFlagSet() {
    Throwable thrown =
        catchThrowable(
            () ->
                cache.get(
                    "k",
                    key -> {
                      release.await();
                      return "never";
                    }));
    return Thread.interrupted() && thrown.getCause() instanceof InterruptedException;
  }

  @Test
  void anErrorReachesEveryCallerAsItIs() {
    Error error = new StackOverflowError();
    List<Caller<Object>> callers =
        Stream.generate(
                () ->
                    slowLoad(
                        () -> {
                          throw error;
                        }))
            .limit(2)
            .toList();
    release.countDown();
    callers.forEach(caller -> assertThat(caller.failure()).isSameAs(error));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void oneOfTwoAsynchronousCallersMayCancel(int who) {
    CompletableFuture<Object> source = new CompletableFuture<>();
    List<CompletableFuture<Object>> callers =
        List.of(cache.getAsync("k", key -> source), cache.getAsync("k", key -> null));
    callers.get(who).cancel(true);
    source.complete("v");
    assertThat(callers.get(1 - who)).isCompletedWithValue("v");
    assertThat(cache.peek("k")).isEqualTo("v");
  }

  @Test
  void aWeigherThatThrowsFailsTheLoadAndStrandsNothing() {
    TwoQCache<Object, Object> weighed =
        TwoQCache.builder().maxWeight(5).weigher((key, value) -> -1).build();
    assertThatThrownBy(() -> weighed.get("k", key -> "v"))
        .cause()
        .hasMessageContaining("weigher returned -1");
    Internals.assertConsistent(weighed);
  }

  @Test
  void bulkGetLoadsOnlyWhatIsMissingAndWaitsForWhatIsInFlight() throws Exception {
    cache.put("held", 1);
    Caller<Object> single = slowLoad(() -> 2);
    List<Set<Object>> asked = new CopyOnWriteArrayList<>();
    Caller<Map<Object, Object>> bulk =
        Caller.blocked(
            () ->
                cache.getAll(
                    List.of("new", "k", "held", "unknown", "new"),
                    keys -> {
                      asked.add(Set.copyOf(keys));
                      return Map.of("new", 3, "extra", 4);
                    }));
    release.countDown();
    assertThat(bulk.result())
        .containsExactly(
            Map.entry("new", 3), Map.entry("k", single.result()), Map.entry("held", 1));
    assertThat(asked).containsExactly(Set.of("new", "unknown"));
    assertThat(cache.keys()).containsExactlyInAnyOrder("new", "k", "held");
  }

  @Test
  void aFailedBulkLoadCachesNothing() {
    assertThatThrownBy(
            () ->
                cache.getAll(
                    List.of(1, 2),
                    keys -> {
                      throw new IOException();
                    }))
        .hasCauseInstanceOf(IOException.class);
    assertThat(cache.size()).isZero();
  }

  @Test
  void exactlyOnePutIfAbsentWins() throws Exception {
    List<Long> wins =
        Caller.race(
            4,
            id ->
                IntStream.range(0, 200).filter(key -> cache.putIfAbsent(key, id) == null).count());
    assertThat(wins.stream().mapToLong(Long::longValue).sum()).isEqualTo(200);
  }

  @Test
  void aListenerMayWaitForALoadThatWaitedForTheOneThatSetItOff() throws Exception {
    AtomicReference<TwoQCache<Object, Object>> small = new AtomicReference<>();
    small.set(
        TwoQCache.builder()
            .size(1)
            .removalListener(
                (key, value, cause) -> {
                  if (key.equals("victim")) {
                    small.get().get("b", k -> "from the listener");
                  }
                })
            .build());
    small.get().put("victim", 1);
    Caller<Object> a =
        Caller.blocked(
            () ->
                small
                    .get()
                    .get(
                        "a",
                        key -> {
                          release.await();
                          return "v";
                        }));
    Caller<Object> b =
        Caller.blocked(() -> small.get().get("b", key -> small.get().get("a", k -> "other")));
    release.countDown();
    assertThat(List.of(a.result(), b.result())).containsOnly("v");
    Internals.assertConsistent(small.get());
  }

  @Test
  void aFailureCallbackMayAskForAnotherKeyOfTheFailedBulkLoad() throws Exception {
    Caller<Object> bulk =
        Caller.blocked(
            () ->
                cache.getAll(
                    List.of("a", "b"),
                    keys -> {
                      release.await();
                      throw new IOException();
                    }));
    CompletableFuture<Object> recovered =
        cache.getAsync("a", key -> null).exceptionally(failure -> cache.get("b", key -> "v"));
    release.countDown();
    assertThat(bulk.failure()).hasCauseInstanceOf(IOException.class);
    assertThat(recovered.get()).isEqualTo("v");
  }

  /** A future that is done runs a callback at once, and keeps its overflow from the caller. */
  @Test
  void anOverflowInTheCallbackOfAFutureThatIsDoneStrandsNobody() {
    CompletableFuture<Object> source =
        new CompletableFuture<>() {
          @Override
          public CompletableFuture<Object> whenComplete(
              BiConsumer<Object, ? super Throwable> action) {
            return failedFuture(new StackOverflowError());
          }

          @Override
          public <U> CompletableFuture<U> handle(
              BiFunction<Object, Throwable, ? extends U> action) {
            return failedFuture(new StackOverflowError());
          }
        };
    source.complete("v");
    assertThat(cache.getAsync(1, outer -> cache.getAsync(2, inner -> source))).isDone();
    cache.clear();
  }

  @Test
  void aLongChainOfAsynchronousLoadsCompletes() {
    CompletableFuture<Object> root = new CompletableFuture<>();
    CompletableFuture<Object> last = cache.getAsync(0, key -> root);
    for (int i = 1; i <= 2000; i++) {
      last = cache.getAsync(i, key -> cache.getAsync((int) key - 1, never -> null));
    }
    root.complete("v");
    assertThat(last).succeedsWithin(Duration.ofMinutes(1)).isEqualTo("v");
  }

  @Test
  void aLoadThatIsCompleteAtOnceIsSoAtAnyDepthOfContinuations() {
    CompletableFuture<Object> root = new CompletableFuture<>();
    CompletableFuture<Object> last = root;
    for (int i = 0; i < 100; i++) {
      CompletableFuture<Object> source = last;
      last =
          cache
              .getAsync(i, key -> source)
              .thenApply(
                  value ->
                      cache.getAsync(new Object(), key -> root).getNow("not complete").equals(value)
                          ? value
                          : "wrong");
    }
    root.complete("v");
    assertThat(last).succeedsWithin(Duration.ofMinutes(1)).isEqualTo("v");
  }

  @Test
  void aPredicateThatRewritesItsEntryEnds() {
    cache.put("k", 0);
    long removed =
        cache.removeIf(
            (key, value) -> {
              assertThat(calls.incrementAndGet()).isLessThan(100);
              cache.put(key, calls.get());
              return true;
            });
    assertThat(List.of(removed, cache.size())).containsExactly(1L, 0L);
  }
}
