package dev.twoq.spring.internal.load;

import org.jspecify.annotations.Nullable;

/**
 * What a caller allows the {@link LoadCoordinator} to do.
 *
 * @param bulk whether the source takes many keys, and may leave some out
 * @param acceptsStale whether an old value may stand in for a failure
 * @param async whether the result comes later
 * @param staysOnThread whether a second level is waited for, because the source can run only on the
 *     caller's thread
 */
public record LoadRules(
    Sharing sharing, boolean bulk, boolean acceptsStale, boolean async, boolean staysOnThread) {
  /** Whether concurrent misses of a key share one load. */
  public enum Sharing {
    NEVER,
    /** In a cache with {@code sync: true}. */
    AS_CONFIGURED,
    ALWAYS
  }

  /**
   * Returns the put on which a miss is to lead or follow, if any. Taking turns on one alone avoids
   * deadlocks.
   */
  @Nullable PendingPut sharedPut(KeyMiss miss) {
    for (int i = 0; sharing != Sharing.NEVER && i < miss.puts.size(); i++) {
      PendingPut put = miss.puts.get(i);
      if ((sharing == Sharing.ALWAYS || put.store.options.sync()) && put.canShare()) {
        // Others get the old value during a refresh, so it needs no sharing. A sync = true
        // method shares it anyway, since only shared loads are subject to load-timeout.
        return !miss.isRefresh() || (sharing == Sharing.ALWAYS && !bulk) ? put : null;
      }
    }
    return null;
  }

  /** Returns the rules for a source that may not work on another thread. */
  public LoadRules onCallersThread(boolean shares) {
    return new LoadRules(shares ? sharing : Sharing.NEVER, bulk, acceptsStale, async, true);
  }

  /** Tells whether this miss may wait for anything before its source runs. */
  public boolean mayWait(KeyMiss miss) {
    for (int i = 0; i < miss.puts.size(); i++) {
      if (miss.puts.get(i).asksSecondLevel()) {
        return true;
      }
    }
    return sharedPut(miss) != null;
  }
}
