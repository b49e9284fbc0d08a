package dev.twoq.cache;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** A clock that moves only when told to. */
public final class FakeTicker implements LongSupplier {
  private final AtomicLong nanos;

  public FakeTicker(long start) {
    nanos = new AtomicLong(start);
  }

  public void advance(Duration duration) {
    nanos.addAndGet(duration.toNanos());
  }

  @Override
  public long getAsLong() {
    return nanos.get();
  }
}
