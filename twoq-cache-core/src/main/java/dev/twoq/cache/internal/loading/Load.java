package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.store.Claim;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One key's load in flight. */
final class Load<K> implements Claim.Shared {
  private static final VarHandle OUTCOME =
      Handles.field(MethodHandles.lookup(), "outcome", Outcome.class);
  private static final VarHandle WAITERS =
      Handles.field(MethodHandles.lookup(), "waiters", Waiters.class);

  final Wanted<K> wanted;
  final LoaderCall call;

  /** Null for a load that runs only in place of a deadlock, and so stores nothing. */
  volatile @Nullable Claim claim;

  /** Whether it is one key of a joint load. */
  volatile boolean joint;

  /** What the waiters get. The caller that runs the load may come to another end. */
  private volatile @Nullable Outcome outcome;

  /** Null until somebody waits. */
  private volatile @Nullable Waiters waiters;

  Load(Wanted<K> wanted, LoaderCall call) {
    this.wanted = wanted;
    this.call = call;
  }

  @Override
  public boolean isRunning() {
    return outcome == null && !call.over;
  }

  @Nullable Outcome outcome() {
    return outcome;
  }

  /** Sets the outcome unless there is one, and wakes the blocked waiters. It runs nobody's code. */
  void end(Outcome end) {
    OUTCOME.compareAndSet(this, null, end);
    Waiters waiting = waiters;
    if (waiting != null) {
      waiting.wakeThreads();
    }
  }

  @Nullable Waiters waitersIfAny() {
    return waiters;
  }

  /** Whoever joins these must look at the outcome afterwards. */
  Waiters waiters() {
    Waiters known = waiters;
    if (known != null) {
      return known;
    }
    Waiters fresh = new Waiters();
    known = (Waiters) WAITERS.compareAndExchange(this, null, fresh);
    return known == null ? fresh : known;
  }
}
