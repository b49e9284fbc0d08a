package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random calls must answer as a {@code HashMap} does that forgets what the listener is told. */
class MapModelTest {
  private static final int TTL = 60;

  private final Map<Integer, Integer> model = new HashMap<>();
  private final Map<Integer, Long> deadlines = new HashMap<>();
  private long now;
  private int evictions;

  private TwoQCacheBuilder<Integer, Integer> builder(EvictionPolicy policy) {
    return TwoQCache.<Integer, Integer>builder()
        .policy(policy)
        .ticker(() -> now)
        .removalListener(
            (key, value, cause) -> {
              if (cause == RemovalCause.SIZE && model.remove(key, value)) {
                evictions++;
              }
            });
  }

  @ParameterizedTest
  @EnumSource
  void boundedByCount(EvictionPolicy policy) {
    run(builder(policy).size(8).build(), false, policy.name().hashCode());
  }

  @ParameterizedTest
  @EnumSource
  void withTtlAndWeights(EvictionPolicy policy) {
    var builder = builder(policy).maxWeight(16).weigher((key, value) -> value);
    run(builder.ttl(Duration.ofNanos(TTL)).build(), true, policy.name().hashCode());
  }

  private void run(TwoQCache<Integer, Integer> cache, boolean expires, long seed) {
    Random random = new Random(seed);
    for (int step = 0; step < 1000; step++) {
      now++;
      model.keySet().removeIf(key -> expires && deadlines.get(key) <= now);
      int key = random.nextInt(20);
      int value = 1 + random.nextInt(4);
      int other = 1 + random.nextInt(4);
      Integer old = model.get(key);
      Integer result = other == 1 ? null : value;
      BiFunction<Integer, Integer, Integer> remap =
          (first, second) -> other == 1 ? null : 1 + (first + (second == null ? 7 : second)) % 4;
      Call call =
          switch (random.nextInt(14)) {
            case 0 -> new Call(false, map -> map.get(key));
            case 1, 2 -> new Call(true, map -> map.put(key, value));
            case 3 -> new Call(old == null, map -> map.putIfAbsent(key, value));
            case 4 -> new Call(true, map -> map.replace(key, value));
            case 5 -> new Call(old != null && old == other, map -> map.replace(key, other, value));
            case 6 -> new Call(false, map -> map.remove(key));
            case 7 -> new Call(false, map -> map.remove(key, value));
            case 8 -> new Call(old == null, map -> map.computeIfAbsent(key, k -> result));
            case 9 -> new Call(true, map -> map.computeIfPresent(key, remap));
            case 10 -> new Call(true, map -> map.compute(key, remap));
            case 11 -> new Call(true, map -> map.merge(key, value, remap));
            case 12 -> new Call(false, Map::size);
            default -> {
              if (result == null) {
                model.remove(key);
              } else {
                model.put(key, result);
              }
              cache.put(key, result);
              yield new Call(true, Map::isEmpty);
            }
          };
      Object expected = call.on.apply(model);
      if (call.renews) {
        deadlines.put(key, now + TTL);
      }
      assertThat(call.on.apply(cache.asMap())).as("step %d", step).isEqualTo(expected);
      assertThat(cache.asMap().entrySet().stream().toList().size()).isEqualTo(model.size());
      assertThat(cache.peek(key)).as("step %d", step).isEqualTo(model.get(key));
    }
    assertThat(cache.asMap()).isEqualTo(model);
    assertThat(evictions).isPositive();
    Internals.assertConsistent(cache);
  }

  /** A call that is made on both maps, and whether it starts the key's lifetime anew. */
  private record Call(boolean renews, Function<Map<Integer, Integer>, Object> on) {}
}
