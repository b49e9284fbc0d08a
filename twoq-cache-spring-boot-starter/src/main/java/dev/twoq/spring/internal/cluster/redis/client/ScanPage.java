package dev.twoq.spring.internal.cluster.redis.client;

import java.util.List;

/** One step of a {@code SCAN}. The cursor is "0" after the last. */
public record ScanPage(List<byte[]> keys, String cursor) {
  public static final int COUNT = 1000;
}
