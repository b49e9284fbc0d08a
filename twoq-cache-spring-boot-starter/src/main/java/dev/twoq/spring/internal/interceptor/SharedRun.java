package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Running;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Futures;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One run of the method for all concurrent misses, under {@code sync: true}. Callers take turns on
 * one miss, after they have looked in every cache, so no caller waits while others wait for it. To
 * a waiter the other's result is a hit.
 */
final class SharedRun implements Sharing {
  private final Call call;
  private final Run run;
  private final CacheView view;
  private final Fill fill;

  /** Whether an asynchronous caller has the call's misses. A publisher may have several callers. */
  private final AtomicBoolean inUse = new AtomicBoolean();

  /** The latest asynchronous caller's place in the line. */
  private volatile @Nullable CompletableFuture<?> turn;

  SharedRun(Call call, Run run, Misses.Located shared) {
    this.call = call;
    this.run = run;
    view = shared.view();
    fill = shared.fill();
  }

  /** Spring's put, or its refusal to, ends the turn. */
  @Override
  public @Nullable Object await() {
    fill.setShared(true);
    Cached<Object> others;
    try {
      others = fill.miss.awaitTurn();
    } catch (LoadException e) {
      Throwable failure = original(requireNonNull(e.getCause()));
      // An interrupt is always this caller's own.
      Cached<Object> stale = failure instanceof InterruptedException ? null : run.staleFor(failure);
      if (stale == null) {
        throw new ThrowableWrapper(failure);
      }
      run.settle();
      return call.plan.shape.answer(stale.value());
    }
    if (others == null) {
      return run.run(() -> fill.miss.run(call::proceed));
    }
    run.settle();
    return call.plan.shape.answer(view.throughWrappers(others.value()));
  }

  /**
   * Cancelling the value does not end the run, which others may wait for; so the run makes its puts
   * itself, and does not leave them to Spring's stage.
   */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The nested stage is composed at once.
  public CompletableFuture<@Nullable Object> start(@Nullable Running enclosing, Starter starter) {
    run.settle();
    Attempt attempt = new Attempt(starter);
    CompletableFuture<@Nullable Cached<Object>> own = attempt.takeTurn(enclosing);
    turn = own;
    // Nobody can cancel these stages, so a turn that has come is always used.
    CompletableFuture<@Nullable Object> callers =
        own.handle(attempt::useTurn)
            .thenCompose(value -> value)
            .whenComplete((value, failure) -> attempt.end())
            .copy();
    var unused = callers.whenComplete((ended, failure) -> own.cancel(false));
    return callers;
  }

  /** Gives up the place of a caller that has left. */
  void leave() {
    CompletableFuture<?> own = turn;
    if (own != null) {
      own.cancel(false);
    }
  }

  static Throwable original(Throwable failure) {
    return failure instanceof ThrowableWrapper wrapper ? wrapper.getOriginal() : failure;
  }

  /**
   * One asynchronous caller. While an earlier subscriber of the same publisher has the call's
   * misses, it takes its turn on a spare and stores nothing: a turn renews its miss, and the
   * earlier run would then get past an eviction.
   */
  private final class Attempt {
    private final boolean stores = inUse.compareAndSet(false, true);
    private final Miss<Object> miss = stores ? fill.miss : fill.openSpare();
    private final Starter starter;

    Attempt(Starter starter) {
      this.starter = starter;
    }

    CompletableFuture<@Nullable Cached<Object>> takeTurn(@Nullable Running enclosing) {
      // A publisher may be subscribed to in a transaction that it was not made in.
      boolean shares = !fill.seesUncommitted();
      if (stores) {
        fill.setShared(shares);
      }
      if (!shares) {
        return CompletableFuture.completedFuture(null);
      }
      try {
        return enclosing == null ? miss.turn() : enclosing.run(miss::turn);
      } catch (Exception e) {
        return CompletableFuture.failedFuture(e);
      }
    }

    CompletableFuture<@Nullable Object> useTurn(
        @Nullable Cached<Object> others, @Nullable Throwable failure) {
      if (failure != null) {
        return CompletableFuture.completedFuture(staleOrThrow(failure));
      }
      return others == null
          ? lead()
          : CompletableFuture.completedFuture(view.throughWrappers(others.value()));
    }

    private CompletableFuture<@Nullable Object> lead() {
      CompletableFuture<?> source;
      try {
        if (stores) {
          run.startClocks();
        } else {
          miss.start();
        }
        source = miss.run(() -> starter.start(call.proceedOnACopy(), miss));
      } catch (Throwable failure) {
        source = CompletableFuture.failedFuture(original(failure));
      }
      return source.handle(stores ? this::store : this::onlyCount);
    }

    private @Nullable Object store(@Nullable Object value, @Nullable Throwable failure) {
      Object result = run.ended(value, failure);
      if (failure == null) {
        call.fill(value);
      }
      return result;
    }

    private @Nullable Object onlyCount(@Nullable Object value, @Nullable Throwable failure) {
      if (failure == null) {
        miss.loaded();
        return value;
      }
      miss.failed(Futures.unwrap(failure));
      return staleOrThrow(failure);
    }

    /** The cache in which callers take turns need not be the one that keeps stale values. */
    private @Nullable Object staleOrThrow(Throwable failure) {
      Throwable cause = original(Futures.unwrap(failure));
      Cached<Object> stale = cause instanceof CancellationException ? null : run.staleFor(cause);
      if (stale == null) {
        throw new CompletionException(cause);
      }
      return stale.value();
    }

    void end() {
      if (stores) {
        miss.stepDown();
        call.misses.abandon();
        inUse.set(false);
      } else {
        miss.abandon();
      }
    }
  }
}
