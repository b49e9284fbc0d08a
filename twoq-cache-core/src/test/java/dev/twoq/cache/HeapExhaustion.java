package dev.twoq.cache;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Uses a cache while the heap is really full, then frees the heap and checks the cache. */
final class HeapExhaustion {
  private static final int MEGABYTE = 1 << 20;

  /** A list of arrays, each of which starts with the one before. */
  private static Object[] ballast;

  @SuppressWarnings("UnusedVariable")
  private static byte[] spare;

  private static final AtomicLong clock = new AtomicLong();
  private static final AtomicLong removals = new AtomicLong();

  private HeapExhaustion() {}

  public static void main(String[] arguments) {
    switch (arguments[0]) {
      case "growth" -> aPutThatMustGrowTheTableFailsWhole();
      case "clear" -> aClearReportsEveryValue();
      case "shrink" -> everyPolicyGivesItsMemoryBack();
      case "policy" -> aPolicyThatDoesNotFitIsNotApplied();
      default -> everyOperationSurvives(Integer.parseInt(arguments[0]));
    }
  }

  private static TwoQCache<Object, Object> filled(
      TwoQCacheBuilder<Object, Object> builder, int entries) {
    TwoQCache<Object, Object> cache = builder.ticker(clock::get).build();
    for (int key = 0; key < entries; key++) {
      cache.put(key, true);
    }
    return cache;
  }

  private static void aPutThatMustGrowTheTableFailsWhole() {
    int entries = 196_608;
    TwoQCache<Object, Object> cache =
        filled(TwoQCache.builder().size(1_000_000).ttl(Duration.ofMinutes(1)), entries);
    fillHeapBut(MEGABYTE);
    boolean failed = false;
    try {
      cache.put("more", true);
    } catch (OutOfMemoryError expected) {
      failed = true;
    }
    ballast = null;
    check(failed, "the put fails");
    check(!cache.remove("more") && cache.size() == entries, "nothing changed");
    check(cache.keys().get(7).equals(7), "the order is kept");
    Internals.assertConsistent(cache);
    clock.addAndGet(Duration.ofMinutes(2).toNanos());
    cache.put("more", true);
    check(cache.size() == 1, "the others expire");
  }

  private static void aClearReportsEveryValue() {
    int entries = 500_000;
    TwoQCache<Object, Object> cache =
        filled(
            TwoQCache.builder()
                .size(entries)
                .removalListener((key, value, cause) -> removals.incrementAndGet()),
            entries);
    fillHeapBut(4 * MEGABYTE);
    long cleared = cache.clear();
    ballast = null;
    check(cleared == entries && removals.get() == entries, "each value is reported once");
    check(cache.size() == 0 && cache.keys().isEmpty(), "the cache is empty");
    Internals.assertConsistent(cache);
  }

  private static void aPolicyThatDoesNotFitIsNotApplied() {
    int entries = 300_000;
    TwoQCache<Object, Object> cache = filled(TwoQCache.builder().size(entries), entries);
    fillHeapBut(4 * MEGABYTE);
    boolean failed = false;
    try {
      cache.retune(Tuning.keep().withPolicy(EvictionPolicy.LRU_K));
    } catch (OutOfMemoryError expected) {
      failed = true;
    }
    cache.put("more", true);
    check(failed && cache.snapshot().policy() == EvictionPolicy.TWO_Q, "the old policy stays");
    ballast = null;
    check(cache.size() == entries, "the entries stay");
    Internals.assertConsistent(cache);
  }

  private static void everyPolicyGivesItsMemoryBack() {
    // The first cache also loads the classes.
    TwoQCache.builder().build();
    for (EvictionPolicy policy : EvictionPolicy.values()) {
      long before = heapInUse();
      TwoQCache<Object, Object> cache =
          filled(TwoQCache.builder().policy(policy).size(200_000), 220_000);
      cache.resize(100);
      long kept = heapInUse() - before;
      check(kept < MEGABYTE / 2, policy + " keeps " + kept + " bytes for 100 entries");
      check(cache.size() == 100, "the entries that fit stay");
    }
  }

  /** The values themselves use up the heap, so the failure falls on any allocation. */
  private static void everyOperationSurvives(int rounds) {
    Random random = new Random(1);
    Loader<Object, Object> loader = key -> key;
    Loader<Object, CompletableFuture<Object>> asyncLoader = CompletableFuture::completedFuture;
    int failures = 0;
    for (int round = 0; round < rounds; round++) {
      TwoQCacheBuilder<Object, Object> builder =
          TwoQCache.builder().policy(List.of(EvictionPolicy.values()).get(round % 11)).size(3000);
      if (round % 2 == 0) {
        builder.ttl(Duration.ofNanos(2500)).removalListener((key, value, cause) -> {});
      }
      if (round % 3 == 2) {
        builder.budget(MemoryBudget.of(300_000));
      }
      TwoQCache<Object, Object> cache = builder.advisor(round % 4 == 0).ticker(clock::get).build();
      fillHeapBut(random.nextInt(100_000));
      for (int step = 0, failed = 0; step < 20_000 && failed < 6; step++) {
        clock.incrementAndGet();
        try {
          Object key = random.nextInt(5000);
          switch (random.nextInt(5)) {
            case 0 -> cache.get(key, loader);
            case 1 -> cache.getAsync(key, asyncLoader).join();
            case 2 -> cache.get(key);
            default -> cache.put(key, key);
          }
          ballast = new Object[] {ballast};
        } catch (OutOfMemoryError | RuntimeException expected) {
          failed++;
          failures++;
          for (int freed = random.nextInt(40); freed > 0; freed--) {
            ballast = (Object[]) ballast[0];
          }
        }
      }
      ballast = null;
      for (int key = 0; key < 5000; key++) {
        check(cache.get(key, loader).equals(key), "each key has its own value");
      }
      Internals.assertWhole(cache);
    }
    check(failures >= rounds, "the heap was full");
    System.out.println(failures + " failures survived");
  }

  private static void fillHeapBut(int bytes) {
    spare = new byte[bytes];
    for (int length = 1 << 14; length > 0; length >>= 6) {
      try {
        while (true) {
          Object[] more = new Object[length];
          more[0] = ballast;
          ballast = more;
        }
      } catch (OutOfMemoryError full) {
        // Smaller arrays fill the gaps.
      }
    }
    spare = null;
  }

  private static long heapInUse() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private static void check(boolean condition, String expectation) {
    if (!condition) {
      throw new AssertionError("Expected: " + expectation);
    }
  }
}
