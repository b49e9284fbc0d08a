package dev.twoq.cache.internal.engine;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Runs each operation once on a throwaway cache, which links its lambdas. On Java 25 a lambda whose
 * first use meets a stack overflow or a full heap fails for good. The paths that need a second
 * thread or a failure are not run here, and so use anonymous classes; a test holds the core to
 * that.
 */
final class LambdaPrelinker {
  private LambdaPrelinker() {}

  static void run() {
    TwoQCache<Object, Object> cache =
        TwoQCache.builder().size(2).recentRatio(0.5).ttl(Duration.ofDays(1)).advisor(true).build();
    writeAndRead(cache);
    load(cache);
    openMisses(Engine.of(cache));
    for (EvictionPolicy policy : List.of(EvictionPolicy.LFU, EvictionPolicy.MQ)) {
      cache.retune(Tuning.keep().withPolicy(policy));
    }
    Engine.of(cache).setTtl(Duration.ofHours(1));
    cache.keys();
    cache.values();
    cache.snapshot();
    cache.size();
    cache.advice();
    Engine.of(cache).removeKeysIf(key -> false);
    cache.removeIf((key, value) -> true);
    Engine.of(cache).switchTo(false);
    Engine.of(cache).switchTo(true);
  }

  private static void writeAndRead(TwoQCache<Object, Object> cache) {
    cache.put(0, 0);
    cache.get(0);
    cache.remove(0);
    cache.putIfAbsent(0, 0);
  }

  private static void load(TwoQCache<Object, Object> cache) {
    cache.get(1, key -> key);
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> answer = cache.getAsync(2, key -> source).copy();
    source.complete(2);
    answer.join();
    cache.getAsync(7, key -> source).join();
    cache.getAll(List.of(3), keys -> Map.of(3, 3));
    try {
      cache.getAll(List.of(4), keys -> null);
    } catch (LoadException asIntended) {
      // A loader must return a map.
    }
  }

  private static void openMisses(Engine<Object, Object> engine) {
    Miss<Object> first = engine.openMiss(5, false);
    engine.openMiss(5, false).completeAsWrite(5, null);
    engine.cancelMisses(5);
    first.abandon();
    Miss<Object> miss = engine.openMiss(6, false);
    var unused = engine.openJointLoad(false).leadOrFollow(miss, miss);
    miss.abandon();
  }
}
