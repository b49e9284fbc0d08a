package dev.twoq.cache;

import static dev.twoq.cache.Caller.awaitUninterruptibly;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What happens to a key while a function of {@code asMap()} runs. */
@Timeout(60)
class MapRaceTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private final FakeTicker ticker = new FakeTicker(0);
  private final CountDownLatch finish = new CountDownLatch(1);
  private TwoQCache<Object, Object> cache = builder().build();

  private TwoQCacheBuilder<Object, Object> builder() {
    return TwoQCache.builder().ticker(ticker);
  }

  private ConcurrentMap<Object, Object> map() {
    return cache.asMap();
  }

  private Object onceFinished(Object result) {
    awaitUninterruptibly(finish);
    return result;
  }

  /** Computes "result" for key "a", and runs the action while the function is waiting. */
  private void duringCompute(Runnable action) throws Exception {
    CountDownLatch acted = new CountDownLatch(1);
    var computing =
        Caller.blocked(
            () ->
                map()
                    .compute(
                        "a",
                        (key, old) -> {
                          awaitUninterruptibly(acted);
                          return "result";
                        }));
    action.run();
    acted.countDown();
    assertThat(computing.result()).isEqualTo("result");
  }

  static Stream<Named<Consumer<Map<Object, Object>>>> writes() {
    return Stream.of(
        Named.of("put", map -> map.put("a", 2)),
        Named.of("putIfAbsent", map -> map.putIfAbsent("a", 2)),
        Named.of("replace", map -> map.replace("a", 2)),
        Named.of("replace a value", map -> map.replace("a", 1, 2)),
        Named.of("remove", map -> map.remove("a")),
        Named.of("remove a value", map -> map.remove("a", 1)),
        Named.of("compute", map -> map.compute("a", (key, old) -> old + "!")),
        Named.of("computeIfAbsent", map -> map.computeIfAbsent("a", key -> 2)),
        Named.of("computeIfPresent", map -> map.computeIfPresent("a", (key, old) -> 2)),
        Named.of("merge", map -> map.merge("a", 2, (old, given) -> old + "!")));
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aWriteWaitsForTheFunctionAndSeesItsResult(Consumer<Map<Object, Object>> write)
      throws Exception {
    var first = Caller.blocked(() -> map().computeIfAbsent("a", key -> onceFinished(1)));
    var second = Caller.blocked(Executors.callable(() -> write.accept(map())));
    finish.countDown();
    assertThat(first.result()).isEqualTo(1);
    second.result();

    Map<Object, Object> expected = new HashMap<>(Map.of("a", 1));
    write.accept(expected);
    assertThat(map()).isEqualTo(expected);
    Internals.assertConsistent(cache);
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aWriteCancelsTheLoadInFlight(Consumer<Map<Object, Object>> write) {
    CompletableFuture<Object> source = new CompletableFuture<>();
    var load = cache.getAsync("a", key -> source);
    write.accept(map());
    source.complete("old");
    assertThat(load.join()).isEqualTo("old");
    assertThat(cache.peek("a")).isNotEqualTo("old");
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aFunctionMayNotWriteItsOwnKey(Consumer<Map<Object, Object>> write) {
    assertThatThrownBy(
            () ->
                map()
                    .computeIfAbsent(
                        "a",
                        key -> {
                          write.accept(map());
                          return 1;
                        }))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageStartingWith("Recursive update");
    assertThat(map().put("a", 1)).isNull();
  }

  @Test
  void readsAndKeysOfTheSameHashDoNotWait() throws Exception {
    cache.put("a", 1);
    duringCompute(
        () -> {
          assertThat(map().get("a")).isEqualTo(1);
          assertThat(map().computeIfAbsent("a", key -> 2)).isEqualTo(1);
          assertThat(map().computeIfAbsent("a".hashCode(), key -> 3)).isEqualTo(3);
          assertThat(List.copyOf(map().values())).containsExactlyInAnyOrder(1, 3);
        });
    assertThat(cache.peek("a")).isEqualTo("result");
  }

  static Stream<Named<Consumer<TwoQCache<Object, Object>>>> removals() {
    return Stream.of(
        Named.of("remove", cache -> cache.remove("a")),
        Named.of("clear", TwoQCache::clear),
        Named.of("the map's clear", cache -> cache.asMap().clear()),
        Named.of("removeIf", cache -> cache.removeIf((key, value) -> true)),
        Named.of("removeKeysIf", cache -> Engine.of(cache).removeKeysIf("a"::equals)));
  }

  @ParameterizedTest
  @MethodSource("removals")
  void aRemovalIsNotUndone(Consumer<TwoQCache<Object, Object>> removal) throws Exception {
    duringCompute(() -> removal.accept(cache));
    assertThat(cache.contains("a")).as("where there was no value").isFalse();
    for (Object old : new Object[] {1, null}) {
      cache.put("a", old);
      duringCompute(() -> removal.accept(cache));
      assertThat(cache.contains("a")).as("where there was %s", old).isFalse();
    }
    Internals.assertConsistent(cache);
  }

  @Test
  void aRemovalIsNoticedEvenIfTheSameValueComesBack() throws Exception {
    cache.put("a", true);
    duringCompute(
        () -> {
          cache.remove("a");
          cache.get("a", key -> true);
        });
    assertThat(cache.peek("a")).isEqualTo(true);
  }

  @Test
  void aRemovalByTagIsNotUndone() throws Exception {
    TagsTest.put(cache, "a", 1, "tag");
    duringCompute(() -> Engine.of(cache).removeTagged("tag"));
    assertThat(cache.contains("a")).isFalse();
  }

  @Test
  void aRemoveIfThatSparesTheEntryLosesNoUpdate() throws Exception {
    cache.put("a", 1);
    duringCompute(() -> cache.removeIf((key, value) -> false));
    assertThat(cache.peek("a")).isEqualTo("result");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theCachesOwnPutWins(boolean timed) throws Exception {
    cache = (timed ? builder().ttl(MINUTE) : builder()).build();
    for (String put : List.of("onto nothing", "onto a value")) {
      duringCompute(() -> cache.put("a", put));
      assertThat(cache.peek("a")).isEqualTo(put);
    }
  }

  @Test
  void computeIfAbsentReturnsTheValueOfAPutIfAbsentThatWon() throws Exception {
    var computing = Caller.blocked(() -> map().computeIfAbsent("a", key -> onceFinished(1)));
    assertThat(cache.putIfAbsent("a", 2)).isNull();
    finish.countDown();
    assertThat(computing.result()).isEqualTo(2);
    assertThat(cache.peek("a")).isEqualTo(2);
  }

  /** The listener may have closed the value from which the result was made. */
  @Test
  void anEvictedEntryDoesNotComeBack() throws Exception {
    cache = builder().size(1).build();
    cache.put("a", 1);
    duringCompute(() -> cache.put("b", 2));
    assertThat(cache.keys()).containsExactly("b");
  }

  @Test
  void anEntryThatExpiresIsRenewedUnlessItHasBeenReleased() throws Exception {
    List<RemovalCause> causes = new ArrayList<>();
    cache = builder().ttl(MINUTE).removalListener((key, value, cause) -> causes.add(cause)).build();
    cache.put("a", 1);
    duringCompute(() -> ticker.advance(MINUTE));
    assertThat(cache.peek("a")).isEqualTo("result");
    duringCompute(
        () -> {
          ticker.advance(MINUTE);
          assertThat(cache.size()).isZero();
        });
    assertThat(cache.contains("a")).isFalse();
    assertThat(causes).containsExactly(RemovalCause.REPLACED, RemovalCause.EXPIRED);
  }

  @Test
  void noLoadOrRefreshIsStoredWhileAFunctionRuns() throws Exception {
    cache = builder().refreshAfter(MINUTE).build();
    for (int round = 0; round < 2; round++) {
      ticker.advance(MINUTE);
      duringCompute(
          () -> {
            assertThat(cache.get("a", key -> "loaded")).isEqualTo("loaded");
            assertThat(cache.peek("a")).isNotEqualTo("loaded");
          });
      assertThat(cache.peek("a")).isEqualTo("result");
    }
    Internals.assertConsistent(cache);
  }

  @Test
  void aWaiterKeepsItsInterruptAndOutlivesAFunctionThatThrows() throws Exception {
    var first = Caller.blocked(() -> map().compute("a", (k, old) -> (String) onceFinished(1)));
    var second =
        Caller.blocked(
            () -> {
              Thread.currentThread().interrupt();
              return List.of(map().computeIfAbsent("a", key -> 2), Thread.interrupted());
            });
    finish.countDown();
    assertThat(first.failure()).isInstanceOf(ClassCastException.class);
    assertThat(second.result()).containsExactly(2, true);
  }

  @Test
  void aFunctionMayComputeOtherKeys() {
    assertThat(fibonacci(60)).isEqualTo(1_548_008_755_920L);
    assertThat(cache.stats().loadSuccesses()).isEqualTo(61);
  }

  private long fibonacci(int n) {
    return (long) map().computeIfAbsent(n, key -> n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2));
  }

  @Test
  void ofTwoFunctionsThatWaitForEachOtherOneFails() throws Exception {
    var other = builder().build().asMap();
    CountDownLatch closeCycle = new CountDownLatch(1);
    var first =
        Caller.blocked(
            () ->
                map()
                    .computeIfAbsent(
                        "a",
                        key -> {
                          awaitUninterruptibly(closeCycle);
                          return other.put("b", 1);
                        }));
    var second = Caller.blocked(() -> other.computeIfAbsent("b", key -> map().put("a", 2)));
    closeCycle.countDown();
    assertThat(first.failure()).isInstanceOf(IllegalStateException.class);
    second.result();
    assertThat(cache.peek("a")).isEqualTo(2);
  }

  @Test
  void aLoaderThatWouldWaitForAFunctionThatWaitsForItFails() throws Exception {
    var loader = Caller.blocked(() -> cache.get("b", key -> map().put("a", onceFinished(1))));
    var function = Caller.blocked(() -> map().computeIfAbsent("a", key -> cache.get("b", k -> 2)));
    finish.countDown();
    assertThat(loader.failure()).hasCauseInstanceOf(IllegalStateException.class);
    assertThat(function.failure()).hasCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void aFunctionThatWouldWaitForALoaderThatWaitsForItLoadsByItself() throws Exception {
    var function =
        Caller.blocked(
            () -> map().computeIfAbsent("a", key -> cache.get(onceFinished("b"), k -> 1)));
    var loader = Caller.blocked(() -> cache.get("b", key -> map().put("a", 2)));
    finish.countDown();
    assertThat(function.result()).isEqualTo(1);
    assertThat(loader.result()).isEqualTo(1);
  }

  @Test
  void aStackOverflowLeavesNoKeyLocked() throws Exception {
    AtomicInteger deepest = new AtomicInteger();
    var overflowing = new Caller<>(() -> catchThrowable(() -> computeForever(deepest)));
    assertThat(overflowing.result()).isInstanceOf(StackOverflowError.class);
    for (int key = 1; key <= deepest.get(); key++) {
      assertThat(map().merge(key, 1, (old, given) -> 0)).isEqualTo(1);
    }
    Internals.assertWhole(cache);
  }

  private Object computeForever(AtomicInteger depth) {
    return map().computeIfAbsent(depth.incrementAndGet(), key -> computeForever(depth));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCounterLosesNoUpdateAndRunsNoFunctionTwice(boolean timed) throws Exception {
    cache = (timed ? builder().ttl(MINUTE) : builder()).build();
    AtomicInteger runs = new AtomicInteger();
    Caller.race(
        4,
        thread -> {
          for (int i = 0; i < 2000; i++) {
            if (thread == 0) {
              cache.removeIf((key, value) -> false);
            } else {
              map().merge("a", 1, (old, one) -> (int) old + Integer.signum(runs.incrementAndGet()));
            }
          }
          return thread;
        });
    assertThat(cache.peek("a")).isEqualTo(6000);
    assertThat(runs).hasValue(5999);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadsBlockInFunctionsAndWaitForThem() throws Exception {
    int keys = 1000;
    CountDownLatch allInside = new CountDownLatch(keys);
    List<Callable<Object>> calls =
        IntStream.range(0, 3 * keys)
            .<Callable<Object>>mapToObj(
                call ->
                    () ->
                        map()
                            .compute(
                                call % keys,
                                (key, old) -> {
                                  allInside.countDown();
                                  awaitUninterruptibly(allInside);
                                  return old == null ? 1 : (int) old + 1;
                                }))
            .toList();
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    for (Future<Object> call : threads.invokeAll(calls)) {
      call.get();
    }
    threads.shutdown();
    assertThat(cache.values()).hasSize(keys).containsOnly(3);
  }
}
