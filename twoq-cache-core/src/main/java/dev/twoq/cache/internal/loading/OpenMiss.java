package dev.twoq.cache.internal.loading;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.store.Fills;
import dev.twoq.cache.internal.store.Removals;
import dev.twoq.cache.internal.store.Values;
import dev.twoq.cache.internal.store.Write;
import dev.twoq.cache.internal.store.WritePreparer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A miss whose caller takes the steps of a load one by one, where a loader would take them all. */
final class OpenMiss<K, V> implements Miss<V> {
  private final LoadLifecycle<K, V> loads;
  private final Fills fills;
  private final WritePreparer<K, V> preparer;
  private final LoadRequest<K> request;

  // The steps may be on different threads, but each hands the miss on to the next.
  private Claim claim;
  private @Nullable LongSupplier lifetimeLimit;

  /** The call whose clock is running, if this miss has taken the lead. */
  private @Nullable LoaderCall timed;

  /** The keys that are loaded together; 0 unless a load has been started. */
  private int keys;

  private long startedAt;
  private long endedAt;

  /** The miss whose times it takes, which saves two readings of the clock. */
  private @Nullable OpenMiss<?, ?> timedWith;

  /** The load that others wait for, if this miss leads. */
  private volatile @Nullable Load<K> led;

  OpenMiss(
      LoadLifecycle<K, V> loads,
      Fills fills,
      WritePreparer<K, V> preparer,
      LoadRequest<K> request) {
    this.loads = loads;
    this.fills = fills;
    this.preparer = preparer;
    this.request = request;
    claim = fills.claim(request.key(), request.hash());
  }

  @Override
  public void expireWithin(LongSupplier remaining) {
    lifetimeLimit = remaining;
  }

  @Override
  public boolean complete(@Nullable V value, @Nullable Tags tags) {
    Write write;
    try {
      write = preparer.prepareResult(request.key(), value, lifetimeLimit, tags);
    } catch (Throwable refused) {
      abandon();
      throw refused;
    }
    return led == null
        ? fillAlone(write)
        : fill(write, new Outcome.Loaded(Values.toStored(value)), tags);
  }

  @Override
  public boolean completeAsWrite(@Nullable V value, @Nullable Tags tags) {
    Write write;
    try {
      write = preparer.prepareResult(request.key(), value, lifetimeLimit, tags);
    } catch (Throwable refused) {
      // The source has changed all the same.
      fills.overwrite(claim, null);
      throw refused;
    }
    return fills.overwrite(claim, write);
  }

  @Override
  public boolean reject() {
    return fill(null, Outcome.GivenUp.REJECTED, null);
  }

  @Override
  public boolean rejectAsNotInSource() {
    return fill(null, Outcome.GivenUp.NOT_IN_SOURCE, null);
  }

  /** The usual end, which has no waiters to tell. */
  private boolean fillAlone(@Nullable Write write) {
    Removals removals = fills.newRemovals();
    try {
      return fills.fill(claim, write, removals);
    } finally {
      if (!removals.isEmpty()) {
        new DeferredCallbacks(removals).run();
      }
    }
  }

  private boolean fill(@Nullable Write write, Outcome forWaiters, @Nullable Tags tags) {
    DeferredCallbacks callbacks = loads.newCallbacks();
    Outcome outcome = Outcome.GivenUp.WITHDRAWN;
    try {
      boolean stood = fills.fill(claim, write, callbacks.removals);
      // A waiter may have come after the eviction. None can come now that the claim has ended.
      outcome = tags != null && tags.isOutdated() ? outcome : forWaiters;
      return stood;
    } finally {
      tellWaiters(outcome, callbacks);
    }
  }

  @Override
  public void abandon() {
    DeferredCallbacks callbacks = loads.newCallbacks();
    try {
      fills.release(claim, callbacks.removals);
    } finally {
      tellWaiters(Outcome.GivenUp.WITHDRAWN, callbacks);
    }
  }

  @Override
  public void stepDown() {
    tellWaiters(Outcome.GivenUp.WITHDRAWN, loads.newCallbacks());
  }

  private void tellWaiters(Outcome outcome, DeferredCallbacks callbacks) {
    Load<K> load = led;
    try {
      if (load != null) {
        LoadLifecycle.publish(load, outcome, callbacks);
      }
    } finally {
      if (load != null) {
        load.call.over = true;
        led = null;
      }
      callbacks.run();
    }
  }

  /** See {@link JointLoad#leadOrFollow}. */
  @Nullable CompletableFuture<Followed<V>> leadOrFollow(
      @Nullable LoaderCall outer, Load.Joint joint) {
    Load<K> own = new Load<>(request, loads.clock.start(outer));
    own.joint = joint;
    own.call.partOf = joint.call();
    LoadLifecycle.Turn turn = loads.begin(own, claim);
    Claim shared = own.claim;
    if (shared != null) {
      if (shared != claim) {
        abandon();
      }
      claim = shared;
      timed = own.call;
      led = own;
    }
    if (turn instanceof LoadLifecycle.Take take) {
      return CompletableFuture.completedFuture(
          new Followed<>(Followed.Kind.VALUE, Values.fromStored(take.stored()), null));
    }
    return turn instanceof LoadLifecycle.Wait wait
        ? new Follower<>(loads, request, wait.load(), joint.bulk()).follow()
        : null;
  }

  @Override
  public CompletableFuture<Cached<V>> staleOnTimeout() {
    CompletableFuture<Cached<V>> stale = new CompletableFuture<>();
    Load<K> own = led;
    if (own != null && loads.clock.hasTimeout()) {
      loads.whenEnded(
          own,
          stale,
          new Consumer<Outcome>() {
            @Override
            public void accept(Outcome outcome) {
              if (outcome == Outcome.GivenUp.TIMED_OUT
                  && loads.orFallbackOrFailure(request, outcome) instanceof Outcome.Loaded kept) {
                stale.complete(cached(kept.stored()));
              }
            }
          });
    }
    return stale;
  }

  @Override
  public void start(int keys, Miss<?> first) {
    if (timed != null) {
      timed.keys = keys;
    } else if (this.keys == 0) {
      OpenMiss<?, ?> other = (OpenMiss<?, ?>) first;
      timedWith = other.loads == loads && other.keys > 0 ? other : null;
      startedAt = timedWith == null ? loads.clock.now() : other.startedAt;
      this.keys = keys;
    }
  }

  @Override
  public void loaded() {
    stopClock(true);
  }

  @Override
  public void failed(Throwable failure) {
    try {
      stopClock(false);
    } finally {
      if (led != null) {
        tellWaiters(LoadLifecycle.forWaiters(failure), loads.newCallbacks());
      }
    }
  }

  private void stopClock(boolean success) {
    LoaderCall call = timed;
    int together = keys;
    timed = null;
    keys = 0;
    if (call != null) {
      loads.clock.finish(call, success);
    } else if (together > 0) {
      endedAt = startedAt;
      try {
        endedAt = timedWith == null ? loads.clock.now() : timedWith.endedAt;
      } finally {
        loads.clock.finishAlone(endedAt - startedAt, together, success);
      }
    }
  }

  @Override
  public @Nullable Cached<V> fallback(Throwable failure) {
    return loads.orFallback(request, new Outcome.Failed(failure)) instanceof Outcome.Loaded stale
        ? cached(stale.stored())
        : null;
  }

  private Cached<V> cached(Object stored) {
    return new Cached<>(Values.fromStored(stored));
  }
}
