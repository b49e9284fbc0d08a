package dev.twoq.cache;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/**
 * Overflows a real stack inside each operation, and then uses the cache from another thread. It
 * starts cold, so that the first use of each class and lambda is also one with no stack left.
 */
@SuppressWarnings({"InfiniteRecursion", "FutureReturnValueIgnored"})
final class StackExhaustion {
  private static final String TAGGED = "tagged";
  private static final int KEYS = 300;

  /** Small, so that each new cache takes its room from the earlier ones. */
  private static final MemoryBudget budget = MemoryBudget.of(64 << 10);

  private final AtomicLong clock = new AtomicLong();
  private final TwoQCache<Object, Object> cache;
  private int overflows;
  private int turn;

  private StackExhaustion(EvictionPolicy policy, int variant) {
    TwoQCacheBuilder<Object, Object> builder =
        TwoQCache.builder().policy(policy).size(100).ticker(() -> clock.addAndGet(50));
    if (variant % 3 > 0) {
      builder.ttl(Duration.ofNanos(20_000)).removalListener((key, value, cause) -> {});
    }
    if (variant % 3 > 1) {
      builder
          .maxWeight(200)
          .weigher((key, value) -> 1 + (key.hashCode() & 3))
          .refreshAfter(Duration.ofNanos(5_000))
          .staleIfError(Duration.ofNanos(5_000))
          .advisor(true);
    }
    if (variant % 4 == 3) {
      builder.budget(budget);
    }
    cache = builder.build();
  }

  public static void main(String[] arguments) throws Exception {
    int rounds = Integer.parseInt(arguments[0]);
    EvictionPolicy[] policies = EvictionPolicy.values();
    long overflows = 0;
    for (int round = 0; round < rounds; round++) {
      StackExhaustion run = new StackExhaustion(policies[round % policies.length], round);
      for (IntConsumer scenario : run.scenarios()) {
        int start = round;
        onSmallStack(() -> run.startAt(start, scenario));
        onSmallStack(run::verify);
      }
      overflows += run.overflows;
    }
    if (overflows < rounds) {
      throw new AssertionError("Only " + overflows + " overflows");
    }
    System.out.println(overflows + " overflows survived");
  }

  private List<IntConsumer> scenarios() {
    return List.of(
        unused -> everyOperationAtEveryDepth(),
        this::load,
        this::loadAsync,
        this::loadAll,
        this::getAndPut);
  }

  private void startAt(int depth, IntConsumer scenario) {
    if (depth > 0) {
      startAt(depth - 1, scenario);
      return;
    }
    try {
      scenario.accept(0);
    } catch (StackOverflowError | RuntimeException expected) {
      overflows++;
    }
  }

  private Object load(int key) {
    return cache.get(
        key,
        missing -> {
          load(key + 1);
          return missing;
        });
  }

  private CompletableFuture<Object> loadAsync(int key) {
    return cache.getAsync(key, missing -> loadAsync(key + 1).thenApply(inner -> missing));
  }

  private void loadAll(int key) {
    cache.getAll(
        List.of(key, key + 1),
        missing -> {
          loadAll(key + 2);
          return Map.of(key, key);
        });
  }

  private void getAndPut(int key) {
    cache.get(key % KEYS);
    cache.put(key % KEYS, key % KEYS);
    getAndPut(key + 1);
  }

  /** Works its way back from the end of the stack, so that each call fails a little later. */
  private int everyOperationAtEveryDepth() {
    int height;
    try {
      height = everyOperationAtEveryDepth() + 1;
    } catch (StackOverflowError end) {
      height = 0;
    }
    for (int operation = 0; operation < 16 && height < 250; operation++) {
      try {
        operate(operation);
      } catch (StackOverflowError | InternalError | LoadException expected) {
        overflows++;
      }
    }
    return height;
  }

  private void operate(int operation) {
    turn++;
    int number = turn * 31 % KEYS;
    Object key = turn % 5 == 0 ? List.of(number % 30, -31 * (number % 30)) : (Object) number;
    switch (operation) {
      case 0 -> cache.putIfAbsent(key, key);
      case 1 -> cache.get(key, missing -> missing);
      case 2 -> {
        var unused = cache.getAsync(key, CompletableFuture::completedFuture);
      }
      case 3 -> cache.getAll(List.of(key), missing -> Map.of(key, key));
      case 4 -> cache.remove(key);
      case 5 -> {
        for (int hit = 0; hit < 70; hit++) {
          cache.get(hit);
        }
      }
      case 6 -> {
        switch (turn % 23) {
          case 0 -> cache.clear();
          case 1, 2 -> resize(20 + number);
          // Only a large cache has a write buffer.
          case 10 -> resize(100 * KEYS);
          case 3, 4 ->
              cache.retune(
                  Tuning.keep().withPolicy(List.of(EvictionPolicy.values()).get(number % 11)));
          case 5 -> cache.removeIf((k, value) -> k.hashCode() % 7 == 0);
          case 6 -> cache.keys();
          case 7, 8 -> TagsTest.put(cache, TAGGED + number, TAGGED, "all", "some" + number % 3);
          case 9 -> Engine.of(cache).removeTagged("some1");
          default -> cache.snapshot();
        }
      }
      case 7 -> Internals.openWriteBuffer(cache);
      case 8 -> Engine.of(cache).openMiss(key, false).complete(key, null);
      case 9 -> cache.asMap().merge(key, key, (old, same) -> same);
      default -> cache.put(key, key);
    }
  }

  private void resize(int size) {
    if (cache.snapshot().share().isEmpty()) {
      cache.resize(size);
    }
  }

  private void verify() {
    Engine.of(cache).removeTagged("all");
    if (cache.values().contains(TAGGED)) {
      throw new AssertionError("An entry has outlived its tag");
    }
    resize(100);
    // Any key that a dead load still blocked would hang here.
    Map<Object, Object> wrong = new HashMap<>();
    for (int key = 0; key < 3000; key++) {
      wrong.put(key, cache.get(key, missing -> missing));
      wrong.remove(key, key);
    }
    List<Object> keys = new ArrayList<>(cache.keys());
    if (!wrong.isEmpty() || keys.stream().anyMatch(key -> Collections.frequency(keys, key) > 1)) {
      throw new AssertionError("Wrong values " + wrong + " or keys " + keys);
    }
    Internals.assertWhole(cache);
    cache.advice();
    cache.clear();
  }

  private static void onSmallStack(Runnable work) throws Exception {
    FutureTask<Object> task = new FutureTask<>(work, true);
    Thread thread = new Thread(null, task, "small stack", 256 * 1024);
    thread.setDaemon(true);
    thread.start();
    try {
      task.get(Long.getLong("patience", 60), TimeUnit.SECONDS);
    } catch (TimeoutException hung) {
      hung.setStackTrace(
          Arrays.stream(thread.getStackTrace()).limit(40).toArray(StackTraceElement[]::new));
      throw hung;
    }
  }
}
