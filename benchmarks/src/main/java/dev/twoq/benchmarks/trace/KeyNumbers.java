package dev.twoq.benchmarks.trace;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Numbers keys from 0 in order of first use. It keeps a 64-bit hash of each and not its text; among
 * 50 million keys the chance that any two are confused is below one in ten thousand.
 */
final class KeyNumbers {
  /** Many small maps grow one at a time, so that growing never needs twice the memory. */
  private final Long2IntOpenHashMap[] shards =
      Stream.generate(() -> new Long2IntOpenHashMap(16, 0.9f))
          .limit(4096)
          .toArray(Long2IntOpenHashMap[]::new);

  private final IntArrayList requests = new IntArrayList();
  private int distinct;

  void add(String key) {
    long hash = key.length();
    for (int i = 0; i < key.length(); i++) {
      hash = (hash + key.charAt(i)) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    Long2IntOpenHashMap shard = shards[(int) (hash >>> 52)];
    int number = shard.getOrDefault(hash, distinct);
    if (number == distinct) {
      shard.put(hash, distinct++);
    }
    requests.add(number);
  }

  int count() {
    return requests.size();
  }

  int[] finish() {
    Arrays.fill(shards, null);
    return requests.toIntArray();
  }
}
