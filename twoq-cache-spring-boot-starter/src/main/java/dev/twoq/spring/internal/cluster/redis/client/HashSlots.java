package dev.twoq.spring.internal.cluster.redis.client;

import org.springframework.data.redis.connection.ClusterSlotHashUtil;

/** The arithmetic of Redis Cluster's hash slots. */
public final class HashSlots {
  static final int COUNT = ClusterSlotHashUtil.SLOT_COUNT;

  public static final int TAG_LENGTH = 4;

  private HashSlots() {}

  /** Worked out at first use, which is only on a Cluster. */
  private static final class Tags {
    static final int[] BY_SLOT = find();

    private static int[] find() {
      int[] tags = new int[COUNT];
      for (int tag = Integer.parseInt("1000", 36), left = COUNT; left > 0; tag++) {
        int slot = ClusterSlotHashUtil.calculateSlot(Integer.toString(tag, 36));
        if (tags[slot] == 0) {
          tags[slot] = tag;
          left--;
        }
      }
      return tags;
    }
  }

  public static int of(byte[] key) {
    return ClusterSlotHashUtil.calculateSlot(key);
  }

  /** Returns the key's bit in a set of slots, which has one for each run of 256. */
  public static long setOf(byte[] key) {
    return 1L << (of(key) / (COUNT / Long.SIZE));
  }

  /** Returns the first number in base 36 from 1000 that hashes to the slot, in braces. */
  public static String tagFor(int slot) {
    return "{" + Integer.toString(Tags.BY_SLOT[slot], 36) + "}";
  }
}
