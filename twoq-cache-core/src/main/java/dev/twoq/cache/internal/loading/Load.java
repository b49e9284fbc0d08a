package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.concurrent.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One key's load in flight. */
final class Load<K> implements Claim.Shared {
  private static final VarHandle OUTCOME =
      Handles.field(MethodHandles.lookup(), "outcome", Outcome.class);
  private static final VarHandle WAITERS =
      Handles.field(MethodHandles.lookup(), "waiters", Waiters.class);

  final LoadRequest<K> request;
  final LoaderCall call;

  /** Null for a load that runs only in place of a deadlock, and so stores nothing. */
  volatile @Nullable Claim claim;

  /** Null unless it is one key of a joint load. It is set before other threads can see the load. */
  @Nullable Joint joint;

  /** The joint load that a key belongs to, and what its followers are told of the caller. */
  record Joint(LoaderCall call, boolean bulk, Object caller) {}

  /** What the waiters get. The caller that runs the load may come to another end. */
  private volatile @Nullable Outcome outcome;

  /** Null until somebody waits. */
  private volatile @Nullable Waiters waiters;

  Load(LoadRequest<K> request, LoaderCall call) {
    this.request = request;
    this.call = call;
  }

  @Override
  public boolean isRunning() {
    return outcome == null && !isOver();
  }

  /** Tells whether its caller can do no more for it. */
  boolean isOver() {
    return call.over || (joint != null && joint.call.over);
  }

  /** See {@link LoaderCall#source}. */
  @Nullable Future<?> source() {
    return joint == null ? call.source : joint.call.source;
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
