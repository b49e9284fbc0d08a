package dev.twoq.spring.internal.load;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.tracing.CallerContext;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows a {@link LoadCoordinator} without blocking. Its future fails with a {@link LoadException}
 * for a failure of the source. Cancelling the future ends any wait for other callers, but not a run
 * of the source, which others may be waiting for.
 */
public final class AsyncLoadDriver<M extends KeyMiss> {
  private final LoadCoordinator<M> load;

  /** Null if the caller runs the source itself. */
  private final @Nullable LoadSource<M> source;

  /** Gets true if the caller is to run the source, and false if every miss has its value. */
  private final CompletableFuture<Boolean> done = new CompletableFuture<>();

  /** What it has taken along from the caller's thread. It is null until it leaves that. */
  private @Nullable CallerContext caller;

  /**
   * Whether it is on the thread that ended another load, which has that caller's tenant and
   * transaction.
   */
  private boolean onAnothersThread;

  private AsyncLoadDriver(LoadCoordinator<M> load, @Nullable LoadSource<M> source) {
    this.load = load;
    this.source = source;
    var unused = done.whenComplete((value, failure) -> load.stopFollowing());
  }

  /** Gives each miss its value. */
  public static <M extends KeyMiss> CompletableFuture<?> run(
      LoadCoordinator<M> load, LoadSource<M> source) {
    return new AsyncLoadDriver<>(load, source).begin();
  }

  /** Like {@link BlockingLoadDriver#awaitBatch}, for a load that is not shared. */
  public static CompletableFuture<Boolean> nextBatch(LoadCoordinator<?> load) {
    return new AsyncLoadDriver<>(load, null).begin();
  }

  private CompletableFuture<Boolean> begin() {
    proceedWith(() -> {});
    return done;
  }

  /** The keys are checked, loaded and put in one context, so that all three agree. */
  private void resumeWith(Runnable step) {
    requireNonNull(caller).run(() -> proceedWith(step));
  }

  private void proceedWith(Runnable step) {
    try {
      JointLoads.run(load.joint, () -> runFrom(step)).run();
    } catch (Throwable failure) {
      load.end();
      complete(() -> done.completeExceptionally(failure));
    }
  }

  /**
   * Takes the steps that need no wait, in a loop so that many need no stack. Returns what is to
   * follow outside the load.
   */
  private Runnable runFrom(Runnable step) {
    step.run();
    while (!done.isDone()) {
      if (onAnothersThread && load.hasNewRound()) {
        onAnothersThread = false;
        return () -> requireNonNull(load.joint).helpers().execute(() -> resumeWith(() -> {}));
      }
      LoadCoordinator.Wait wait = nextWait();
      if (wait == null) {
        return this::answer;
      }
      if (!wait.event().isDone()) {
        caller = caller == null ? CallerContext.capture() : caller;
        onAnothersThread |= wait.onOtherLoads();
        return () -> resumeAfter(wait);
      }
      wait.then().run();
    }
    return load::end;
  }

  private LoadCoordinator.@Nullable Wait nextWait() {
    LoadCoordinator.Wait wait = load.advance();
    return wait != null || source == null || load.batch().isEmpty() ? wait : fetch(source);
  }

  private void resumeAfter(LoadCoordinator.Wait wait) {
    var unused = wait.event().whenComplete((value, failure) -> resumeWith(wait.then()));
    if (done.isDone()) {
      load.stopFollowing();
    }
  }

  private void answer() {
    if (load.batch().isEmpty()) {
      load.end();
      complete(() -> done.complete(false));
    } else if (!complete(() -> done.complete(true))) {
      load.end();
    }
  }

  /** The caller's next stages are part of the load that made the call. */
  private boolean complete(Supplier<Boolean> completion) {
    return LoadContext.within(load.enclosing, completion);
  }

  private LoadCoordinator.Wait fetch(LoadSource<M> source) {
    List<M> batch = load.batch();
    if (caller != null && !source.canRunHere(batch)) {
      return awaitLeaders(batch);
    }
    LoadContext context = load.start();
    CompletableFuture<?> result = start(source, batch, context);
    watch(result);
    PendingPut led = load.rules.bulk() || !load.rules.acceptsStale() ? null : batch.get(0).shared;
    CompletableFuture<Cached<Object>> stale =
        led == null || result.isDone() ? null : led.claim().staleOnTimeout();
    if (led != null && stale != null) {
      var unused = stale.thenAccept(old -> answerEarly(batch.get(0), led, old));
    }
    return new LoadCoordinator.Wait(
        result,
        false,
        () -> {
          Object value;
          try {
            value = result.join();
          } catch (CompletionException | CancellationException failure) {
            context.sourceFailed(failure);
            context.end();
            load.failed(Futures.unwrap(failure), true, context);
            return;
          }
          context.sourceSucceeded();
          context.end();
          load.succeeded(source.split(batch, value, context), context);
          watch(null);
        });
  }

  private CompletableFuture<?> start(LoadSource<M> source, List<M> batch, LoadContext context) {
    try {
      return (CompletableFuture<?>)
          requireNonNull(context.callSource(source.isLazy(), () -> source.fetch(batch, context)));
    } catch (Throwable failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }

  private void watch(@Nullable Future<?> result) {
    if (load.joint != null) {
      load.joint.watch(result);
    }
  }

  /** The load has timed out. It goes on, but its caller need not wait. */
  private void answerEarly(M miss, PendingPut from, Cached<Object> stale) {
    if (load.enclosing != null) {
      load.enclosing.inheritFrom(from.store, from.id(), stale.value());
    }
    miss.value = miss.unwrap(from, from.store.handOut(stale.value()));
    complete(() -> done.complete(false));
  }

  /**
   * The source would give values for other keys here. The loads that this one has followed were for
   * the right keys, so it takes their results, even if those are late or were not to be cached.
   */
  private LoadCoordinator.Wait awaitLeaders(List<M> batch) {
    batch.forEach(miss -> miss.cannotRun = true);
    load.stepDown();
    CompletableFuture<?>[] results = new CompletableFuture<?>[batch.size()];
    for (int i = 0; i < results.length; i++) {
      M miss = batch.get(i);
      CompletableFuture<?> leaders = miss.leader == null ? null : miss.leader.result;
      if (leaders == null) {
        throw new LoadException(new KeyChangedException());
      }
      results[i] = leaders.copy();
    }
    return new LoadCoordinator.Wait(
        CompletableFuture.allOf(results),
        true,
        () -> {
          for (int i = 0; i < results.length; i++) {
            load.takeLate(batch.get(i), results[i]);
          }
        });
  }
}
