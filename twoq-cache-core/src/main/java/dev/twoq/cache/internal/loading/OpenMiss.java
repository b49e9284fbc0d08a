package dev.twoq.cache.internal.loading;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.store.Claim;
import dev.twoq.cache.internal.store.Fills;
import dev.twoq.cache.internal.store.Values;
import dev.twoq.cache.internal.store.Write;
import dev.twoq.cache.internal.store.WritePreparer;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A miss whose caller takes the steps of a load one by one, where a loader would take them all. */
final class OpenMiss<K, V> implements Miss<V> {
  private final LoadLifecycle<K, V> loads;
  private final Fills fills;
  private final WritePreparer<K, V> preparer;
  private final Wanted<K> wanted;

  // The steps may be on different threads, but each hands the miss on to the next.
  private Claim claim;
  private @Nullable LongSupplier lifetimeLimit;
  private @Nullable LoaderCall timed;
  private boolean leadsOnItsThread;

  /** The load that asked for an asynchronous turn, which may come on another thread. */
  private @Nullable LoaderCall enclosing;

  /** The load that others wait for, if this miss leads. */
  private volatile @Nullable Load<K> led;

  OpenMiss(LoadLifecycle<K, V> loads, Fills fills, WritePreparer<K, V> preparer, Wanted<K> wanted) {
    this.loads = loads;
    this.fills = fills;
    this.preparer = preparer;
    this.wanted = wanted;
    claim = fills.claim(wanted.key(), wanted.hash());
  }

  @Override
  public void expireWithin(LongSupplier remaining) {
    lifetimeLimit = remaining;
  }

  @Override
  public boolean complete(@Nullable V value, @Nullable Tags tags) {
    Write write;
    try {
      write = preparer.prepareResult(wanted.key(), value, lifetimeLimit, tags);
    } catch (Throwable refused) {
      abandon();
      throw refused;
    }
    return fill(write, new Outcome.Loaded(Values.toStored(value)), tags);
  }

  @Override
  public boolean completeAsWrite(@Nullable V value, @Nullable Tags tags) {
    Write write;
    try {
      write = preparer.prepareResult(wanted.key(), value, lifetimeLimit, tags);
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

  private boolean fill(@Nullable Write write, Outcome forWaiters, @Nullable Tags tags) {
    Aftermath aftermath = loads.newAftermath();
    Outcome outcome = Outcome.GivenUp.WITHDRAWN;
    try {
      boolean stood = fills.fill(claim, write, aftermath.removals);
      // A waiter may have come after the eviction. None can come now that the claim has ended.
      outcome = tags != null && tags.isOutdated() ? outcome : forWaiters;
      return stood;
    } finally {
      tellWaiters(outcome, aftermath);
    }
  }

  @Override
  public void abandon() {
    Aftermath aftermath = loads.newAftermath();
    try {
      fills.release(claim, aftermath.removals);
    } finally {
      tellWaiters(Outcome.GivenUp.WITHDRAWN, aftermath);
    }
  }

  @Override
  public void stepDown() {
    tellWaiters(Outcome.GivenUp.WITHDRAWN, loads.newAftermath());
  }

  private void tellWaiters(Outcome outcome, Aftermath aftermath) {
    Load<K> load = led;
    try {
      if (load != null) {
        LoadLifecycle.publish(load, outcome, aftermath);
      }
    } finally {
      if (load != null) {
        load.call.over = true;
        led = null;
      }
      aftermath.run();
    }
  }

  @Override
  public @Nullable Cached<V> awaitTurn() {
    leadsOnItsThread = true;
    while (true) {
      LoadLifecycle.Turn turn = askForTurn(LoaderCall.current());
      if (turn instanceof LoadLifecycle.Take take) {
        return cached(take.stored());
      }
      Outcome outcome = turn instanceof LoadLifecycle.Wait wait ? loads.await(wait.load()) : null;
      if (outcome == null || outcome.isRejection()) {
        return null;
      }
      Object stored = loads.valueOrThrow(wanted, outcome);
      if (stored != null) {
        return cached(stored);
      }
    }
  }

  @Override
  public CompletableFuture<@Nullable Cached<V>> turn() {
    CompletableFuture<@Nullable Cached<V>> answer = new CompletableFuture<>();
    LoaderCall outer = LoaderCall.current();
    enclosing = outer;
    takeTurn(outer, answer);
    return answer;
  }

  private void takeTurn(@Nullable LoaderCall outer, CompletableFuture<@Nullable Cached<V>> answer) {
    try {
      LoadLifecycle.Turn turn = askForTurn(outer);
      if (turn instanceof LoadLifecycle.Take take) {
        answer.complete(cached(take.stored()));
      } else if (turn instanceof LoadLifecycle.Wait wait) {
        loads.whenEnded(
            wait.load(),
            answer,
            new Consumer<Outcome>() {
              @Override
              public void accept(Outcome outcome) {
                otherEnded(outcome, outer, answer);
              }
            });
      } else if (!answer.complete(null)) {
        stepDown();
      }
    } catch (Throwable failure) {
      answer.completeExceptionally(failure);
    }
  }

  private void otherEnded(
      Outcome outcome, @Nullable LoaderCall outer, CompletableFuture<@Nullable Cached<V>> answer) {
    Outcome own = loads.orFallbackOrFailure(wanted, outcome);
    if (own instanceof Outcome.Loaded loaded) {
      answer.complete(cached(loaded.stored()));
    } else if (own instanceof Outcome.Failed failed) {
      answer.completeExceptionally(failed.cause());
    } else if (own.isRejection()) {
      // All the waiters load now, and none should wait for another's loader to return.
      Helpers.THREADS.execute(
          new Runnable() {
            @Override
            public void run() {
              answer.complete(null);
            }
          });
    } else {
      takeTurn(outer, answer);
    }
  }

  /**
   * Unlike {@link #turn}, it does not take over from a load that gives up: its caller may be
   * waiting for other keys.
   */
  @Nullable CompletableFuture<Followed<V>> leadOrFollow(
      @Nullable LoaderCall outer, LoaderCall joint) {
    LoadLifecycle.Turn turn = askForTurn(outer);
    if (turn instanceof LoadLifecycle.Take take) {
      return CompletableFuture.completedFuture(
          new Followed<>(Followed.Kind.VALUE, Values.fromStored(take.stored())));
    }
    if (turn instanceof LoadLifecycle.Wait wait) {
      return new Follower<>(loads, wanted, wait.load()).follow();
    }
    Load<K> own = led;
    if (own != null) {
      own.joint = true;
      own.call.need(joint);
    }
    return null;
  }

  private LoadLifecycle.Turn askForTurn(@Nullable LoaderCall outer) {
    Load<K> own = new Load<>(wanted, loads.clock.start(outer));
    try {
      LoadLifecycle.Turn turn = loads.begin(own);
      Claim shared = own.claim;
      if (shared != null) {
        abandon();
        claim = shared;
        timed = own.call;
        led = own;
      }
      return turn;
    } catch (Throwable failure) {
      own.call.over = true;
      throw failure;
    }
  }

  @Override
  public void start() {
    if (timed == null) {
      timed = loads.clock.start(null);
    }
  }

  @Override
  public void startAsOneOf(int keys) {
    start();
    requireNonNull(timed).keys = keys;
  }

  @Override
  @SuppressWarnings("NullAway") // It returns what the code does.
  public <R extends @Nullable Object> R run(Callable<R> code) throws Exception {
    Load<K> load = led;
    if (load == null) {
      LoaderCall outer = enclosing;
      return outer == null ? code.call() : outer.run(code);
    }
    try {
      return load.call.run(code);
    } finally {
      if (leadsOnItsThread) {
        // The watchdog ends the load if the caller has no stack left to do so.
        load.call.source = LoaderCall.RETURNED;
      }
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
        tellWaiters(LoadLifecycle.forWaiters(failure), loads.newAftermath());
      }
    }
  }

  private void stopClock(boolean success) {
    LoaderCall call = timed;
    timed = null;
    if (call != null) {
      loads.clock.finish(call, success);
    }
  }

  @Override
  public @Nullable Cached<V> fallback(Throwable failure) {
    return loads.orFallback(wanted, new Outcome.Failed(failure)) instanceof Outcome.Loaded stale
        ? cached(stale.stored())
        : null;
  }

  private Cached<V> cached(Object stored) {
    return new Cached<>(Values.fromStored(stored));
  }
}
