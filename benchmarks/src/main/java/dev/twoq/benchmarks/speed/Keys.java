package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.trace.Zipf;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** The benchmarks' requests. */
final class Keys {
  static final int CAPACITY = 65_536;
  static final int RESIDENT = 32_768;

  private Keys() {}

  /** Gives a rank a key that looks random, so that no table profits from consecutive numbers. */
  static Long of(long rank) {
    return new SplittableRandom(rank).nextLong();
  }

  /**
   * Returns Zipf(0.99) requests. Each is an object of its own, equal to the cached key but not the
   * same.
   */
  static Long[] zipf(int count, int keys) {
    return Arrays.stream(Zipf.sample(count, keys, 0.99, 1)).mapToObj(Keys::of).toArray(Long[]::new);
  }

  static Long[] distinct(long firstRank, int count) {
    return LongStream.range(firstRank, firstRank + count).mapToObj(Keys::of).toArray(Long[]::new);
  }

  /** Returns requests for keys that the action has been given, to put in a cache. */
  static Long[] resident(Consumer<Long> fill) {
    LongStream.range(0, RESIDENT).mapToObj(Keys::of).forEach(fill);
    return zipf(1 << 18, RESIDENT);
  }
}
