package dev.twoq.benchmarks.trace;

import java.util.Arrays;

/**
 * A sequence of requests.
 *
 * @param keys the requests' keys, as small numbers that are not negative
 */
@SuppressWarnings("ArrayRecordComponent")
public record Trace(String name, int[] keys) {
  /** Returns one more than the highest key, which for a log is the number of distinct keys. */
  public int keyRange() {
    return Arrays.stream(keys).max().orElse(-1) + 1;
  }
}
