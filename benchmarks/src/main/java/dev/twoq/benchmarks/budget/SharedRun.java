package dev.twoq.benchmarks.budget;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Replays a mix through real caches, which advance in step so that all end together. A load takes
 * no real time: it moves the caches' clock on by its cost, in milliseconds.
 */
final class SharedRun {
  private static final int CHECKS = 200;

  private final Mix mix;
  private final List<TwoQCache<Long, Boolean>> caches = new ArrayList<>();
  private long nanos;

  double loadTime;

  /** The most that the caches took together at any check. */
  long mostBytes;

  /** The real time for each request. */
  double nanosPerRequest;

  private SharedRun(
      Mix mix, EvictionPolicy policy, UnaryOperator<TwoQCacheBuilder<Long, Boolean>> bound) {
    this.mix = mix;
    long key = Math.max(0, Mix.ENTRY_BYTES - bookkeeping(policy));
    for (Mix.Part part : mix.parts()) {
      caches.add(
          bound
              .apply(TwoQCache.builder())
              .policy(policy)
              .weigher((id, value) -> part.valueBytes() + key)
              .ticker(() -> nanos)
              .build());
    }
    replay();
  }

  static SharedRun underBudget(Mix mix, EvictionPolicy policy) {
    MemoryBudget budget = MemoryBudget.of(mix.bytes());
    return new SharedRun(mix, policy, builder -> builder.budget(budget));
  }

  /** The same work without the controller. */
  static SharedRun splitEvenly(Mix mix, EvictionPolicy policy) {
    return new SharedRun(
        mix, policy, builder -> builder.maxMemory(mix.bytes() / mix.parts().size()));
  }

  /** Returns what a cache counts for an entry by itself, which is part of the entry's bytes. */
  private static long bookkeeping(EvictionPolicy policy) {
    TwoQCache<Long, Boolean> cache =
        TwoQCache.<Long, Boolean>builder()
            .policy(policy)
            .maxMemory(1 << 20)
            .weigher((key, value) -> 0)
            .build();
    cache.put(0L, true);
    return cache.snapshot().bytes().orElseThrow();
  }

  private void replay() {
    int longest = mix.parts().stream().mapToInt(part -> part.keys().length).max().orElseThrow();
    int[] done = new int[caches.size()];
    long requests = 0;
    long start = System.nanoTime();
    for (int step = 1; step <= longest; step++) {
      for (int i = 0; i < done.length; i++) {
        Mix.Part part = mix.parts().get(i);
        if (done[i] < (long) step * part.keys().length / longest) {
          request(caches.get(i), part, done[i]++);
          requests++;
        }
      }
      if (step % Math.max(1, longest / CHECKS) == 0) {
        mostBytes =
            Math.max(
                mostBytes,
                caches.stream().mapToLong(cache -> cache.snapshot().bytes().orElseThrow()).sum());
      }
    }
    nanosPerRequest = (double) (System.nanoTime() - start) / (double) requests;
  }

  private void request(TwoQCache<Long, Boolean> cache, Mix.Part part, int index) {
    cache.get(
        (long) part.keys()[index],
        key -> {
          nanos += part.costAt(index) * 1_000_000;
          loadTime += (double) part.costAt(index);
          return true;
        });
  }

  void empty() {
    caches.forEach(TwoQCache::clear);
  }
}
