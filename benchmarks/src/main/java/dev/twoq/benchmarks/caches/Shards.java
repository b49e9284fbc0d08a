package dev.twoq.benchmarks.caches;

import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Separate caches that divide the keys among them. Threads seldom meet at a lock, so this shows
 * what the one lock costs, apart from the memory that any shared cache moves between cores.
 */
final class Shards implements Subject {
  private static final int COUNT = 16;

  private final Subject[] shards;

  Shards(int size, IntFunction<Subject> ofSize) {
    shards = Stream.generate(() -> ofSize.apply(size / COUNT)).limit(COUNT).toArray(Subject[]::new);
  }

  private Subject shardOf(Long key) {
    return shards[key.intValue() & (COUNT - 1)];
  }

  @Override
  public @Nullable Object get(Long key) {
    return shardOf(key).get(key);
  }

  @Override
  public void put(Long key, Object value) {
    shardOf(key).put(key, value);
  }
}
