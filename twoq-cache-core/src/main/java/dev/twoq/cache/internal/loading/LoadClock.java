package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.store.Counters;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Times the calls of loaders, and gives up those that outlast the load timeout. */
final class LoadClock {
  static final long NO_LIMIT = Long.MAX_VALUE;

  private final LongSupplier ticker;
  private final long timeout;
  private final Counters counters;

  LoadClock(LongSupplier ticker, @Nullable Duration timeout, Counters counters) {
    this.ticker = ticker;
    this.timeout = timeout == null ? NO_LIMIT : TimeUnit.NANOSECONDS.convert(timeout);
    this.counters = counters;
  }

  boolean hasTimeout() {
    return timeout != NO_LIMIT;
  }

  LoaderCall start(@Nullable LoaderCall outer) {
    return new LoaderCall(outer, ticker.getAsLong());
  }

  long now() {
    return ticker.getAsLong();
  }

  /** Counts one of so many keys that were loaded together, and that nobody could wait for. */
  void finishAlone(long nanos, int keys, boolean success) {
    counters.loaded(success, nanos / keys);
    if (nanos >= timeout) {
      counters.loadTimedOut();
    }
  }

  void finish(LoaderCall call, boolean success) {
    call.finish();
    long nanos = 0;
    try {
      nanos = ticker.getAsLong() - call.startedAt;
    } finally {
      counters.loaded(success, nanos / call.keys);
    }
    if (nanos >= timeout) {
      timedOut(call);
    }
  }

  /**
   * Ends a load that is overdue or whose caller has gone, and returns 0 once it has an outcome.
   * Otherwise returns the nanoseconds that it has left.
   */
  long patienceFor(Load<?> load) {
    if (load.outcome() != null) {
      return 0;
    }
    if (load.isOver()) {
      load.end(Outcome.GivenUp.WITHDRAWN);
      return 0;
    }
    if (!hasTimeout()) {
      return NO_LIMIT;
    }
    long left = timeout - Math.max(0, ticker.getAsLong() - load.call.startedAt);
    if (left > 0) {
      return left;
    }
    timedOut(load.call);
    load.end(Outcome.GivenUp.TIMED_OUT);
    return 0;
  }

  private void timedOut(LoaderCall call) {
    if (call.markTimedOut()) {
      counters.loadTimedOut();
    }
  }
}
