package dev.twoq.spring.internal.cluster.secondlevel;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.remote.RemoteMiss;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** How long the misses of one cache wait for another instance's load. */
final class LoadWait {
  private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long SHORTEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(2);

  private final long nanos;

  /** The entries whose live lease is this instance's, which it must not wait for. */
  private final @Nullable TwoQCache<ByteBuffer, Boolean> loading;

  LoadWait(Duration wait) {
    nanos = wait.toNanos();
    loading =
        wait.isZero()
            ? null
            : TwoQCache.<ByteBuffer, Boolean>builder().ttl(Duration.ofMinutes(1)).build();
  }

  boolean allows(RemoteMiss fill, byte[] entry) {
    return loading != null && !loading.contains(ByteBuffer.wrap(entry)) && fill.waited() < nanos;
  }

  /** It looks often at first, so that the wait adds about a quarter to the other's load. */
  long pause(RemoteMiss fill) {
    long waited = fill.waited();
    return Math.min(nanos - waited, Math.min(LONGEST_PAUSE, SHORTEST_PAUSE + waited / 4));
  }

  /**
   * Hears of a lease, and tells whether other instances may wait for this very miss. It must then
   * be {@linkplain #end ended}.
   */
  boolean lead(byte[] entry) {
    return loading != null && loading.putIfAbsent(ByteBuffer.wrap(entry), true) == null;
  }

  void end(byte[] entry) {
    requireNonNull(loading).remove(ByteBuffer.wrap(entry));
  }
}
