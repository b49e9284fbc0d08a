package dev.twoq.spring.internal.cluster.secondlevel;

import java.util.concurrent.TimeUnit;

/**
 * When a shared entry expires, on this JVM's clock. It is counted from before Redis was asked, so
 * it is never later than Redis's own.
 */
public record Deadline(long start, long nanos) {
  static final Deadline NONE = new Deadline(0, Long.MAX_VALUE);

  /** Takes the reply to PTTL, which is negative for an entry that does not expire. */
  public static Deadline ofPttl(long asked, long millis) {
    return millis < 0 ? NONE : new Deadline(asked, TimeUnit.MILLISECONDS.toNanos(millis));
  }

  public boolean exists() {
    return nanos != Long.MAX_VALUE;
  }

  long remaining() {
    return exists() ? nanos - (System.nanoTime() - start) : nanos;
  }

  /** Returns the TTL to give Redis, rounded up; 0 for none. */
  public long redisMillis() {
    return exists() ? Math.max(1, (nanos - 1) / 1_000_000 + 1) : 0;
  }
}
