package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What other threads and pools do must not change a call's result. */
@Tag("slow")
class BusyNeighboursTest {

  private static void beside(int threads, IntConsumer step, Runnable work) throws Exception {
    AtomicBoolean done = new AtomicBoolean();
    List<Caller<Boolean>> others = new ArrayList<>();
    for (int id = 0; id < threads; id++) {
      int first = id << 27;
      others.add(
          new Caller<>(
              () -> {
                for (int turn = first; !done.get(); turn++) {
                  step.accept(turn);
                }
                return true;
              }));
    }
    try {
      work.run();
    } finally {
      done.set(true);
    }
    for (Caller<Boolean> other : others) {
      other.result();
    }
  }

  /** Its hash is the given number after the table has spread it. */
  private record Spread(int hash, int id) {
    @Override
    public int hashCode() {
      return hash * 0x144CBC89;
    }
  }

  @Test
  void aCollidingKeyIsFoundWhileItsNeighboursComeAndGo() throws Exception {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    IntStream.range(0, 14).forEach(id -> cache.put(new Spread(5, id), id));
    Spread last = new Spread(5, 13);
    assertThat(Internals.hash(last)).isEqualTo(5);
    beside(
        1,
        turn -> {
          cache.put(new Spread(4, 0), turn);
          cache.remove(new Spread(4, 0));
        },
        () ->
            assertThat(IntStream.range(0, 1_000_000).allMatch(i -> cache.contains(last))).isTrue());
  }

  /** Calls that meet on the lock skip hits, so one thread's results would depend on the timer. */
  @Test
  void theTimerLeavesTheLockAloneWhileNothingIsDue() {
    AtomicReference<Runnable> sweep = new AtomicReference<>();
    var timer =
        new ScheduledThreadPoolExecutor(0) {
          @Override
          public ScheduledFuture<?> scheduleWithFixedDelay(
              Runnable task, long first, long delay, TimeUnit unit) {
            sweep.set(task);
            return null;
          }
        };
    FakeTicker ticker = new FakeTicker(0);
    TwoQCache<Object, Object> cache =
        TwoQCache.builder().ttl(Duration.ofHours(1)).ticker(ticker).scheduler(timer).build();
    cache.put("k", "v");
    ticker.advance(Duration.ofMinutes(1));
    long before = Internals.changes(cache);
    sweep.get().run();
    assertThat(Internals.changes(cache)).isEqualTo(before);
    ticker.advance(Duration.ofHours(1));
    sweep.get().run();
    assertThat(cache.stats().expirations()).isOne();
  }

  /** Each write carries the change on, so it ends even if its caller never gets the lock again. */
  @Test
  void writersFinishAChangeOfPolicy() {
    AtomicReference<Runnable> betweenSlices = new AtomicReference<>();
    AtomicInteger slices = new AtomicInteger();
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder()
            .size(20_000)
            .ttl(Duration.ofHours(1))
            .ticker(
                () -> {
                  Runnable writes = betweenSlices.getAndSet(null);
                  if (writes != null && slices.incrementAndGet() < 100) {
                    writes.run();
                    betweenSlices.set(writes);
                  }
                  return 0;
                })
            .build();
    AtomicInteger next = new AtomicInteger();
    Runnable writes =
        () -> IntStream.range(0, 30_000).forEach(i -> cache.put(next.incrementAndGet(), i));
    writes.run();
    betweenSlices.set(writes);
    cache.retune(Tuning.keep().withPolicy(EvictionPolicy.LRU));
    betweenSlices.set(null);
    assertThat(slices).hasValueLessThan(10);
    Internals.assertConsistent(cache);
  }

  @Test
  void keysAreListedWhileThePolicyChangesBackAndForth() throws Exception {
    TwoQCache<Integer, Integer> cache = TwoQCache.<Integer, Integer>builder().build();
    IntStream.range(0, 10_000).forEach(key -> cache.put(key % 5000, key));
    beside(
        1,
        turn ->
            cache.retune(
                Tuning.keep()
                    .withPolicy(turn % 2 == 0 ? EvictionPolicy.LRU : EvictionPolicy.TWO_Q)),
        () -> IntStream.range(0, 50).forEach(i -> assertThat(cache.keys()).hasSize(5000)));
  }

  @Test
  void threadsMayClaimTheSameId() throws Exception {
    TwoQCache<Integer, Integer> cache = TwoQCache.<Integer, Integer>builder().size(10).build();
    List<FutureTask<Boolean>> tasks = new ArrayList<>();
    for (int id = 0; id < 2; id++) {
      FutureTask<Boolean> task =
          new FutureTask<>(() -> IntStream.range(0, 200_000).forEach(i -> cache.put(i, i)), true);
      tasks.add(task);
      new Thread(task) {
        @Override
        @SuppressWarnings("deprecation")
        public long getId() {
          return 7;
        }
      }.start();
    }
    for (FutureTask<Boolean> task : tasks) {
      assertThat(task.get()).isTrue();
    }
    Internals.assertConsistent(cache);
  }

  @Test
  void aTimeoutNeedsNoThreadOfTheCommonPool() throws Exception {
    Forked.run(
        Duration.ofMinutes(1),
        List.of("-Djava.util.concurrent.ForkJoinPool.common.parallelism=2"),
        FullPool.class);
  }

  static final class FullPool {
    private FullPool() {}

    public static void main(String[] arguments) throws Exception {
      TwoQCache<Integer, Object> cache =
          TwoQCache.<Integer, Object>builder().loadTimeout(Duration.ofMillis(50)).build();
      CountDownLatch never = new CountDownLatch(1);
      for (int key = 0; key < 4; key++) {
        var unused =
            cache.getAsync(
                key,
                k ->
                    CompletableFuture.supplyAsync(
                        () -> {
                          Caller.awaitUninterruptibly(never);
                          return k;
                        }));
      }
      cache.getAsync(3, CompletableFuture::completedFuture).get(20, TimeUnit.SECONDS);
    }
  }

  @Test
  void aSlowContinuationOfTheSourceCausesNoSecondLoad() throws Exception {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> first = cache.getAsync("k", key -> source);
    CompletableFuture<Object> second =
        cache.getAsync("k", key -> CompletableFuture.completedFuture("again"));
    // The latest dependent runs first, and so keeps the completing thread from the cache.
    CompletableFuture<Object> slow = source.thenApply(value -> second.join());
    source.complete("v");
    assertThat(List.of(first.get(), slow.get(), cache.peek("k"))).containsOnly("v");
    assertThat(cache.stats().loadSuccesses()).isEqualTo(1);
  }
}
