package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.spring.internal.cache.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One run of the method for all concurrent misses, under {@code sync: true}. Callers take turns on
 * one miss, after they have looked in every cache, so no caller waits while others wait for it. To
 * a waiter the other's result is a hit.
 */
final class SharedRun {
  private final Call call;
  private final Run run;
  private final CacheView view;
  private final Miss<Object> miss;

  /** The latest asynchronous caller's place in the line. */
  private volatile @Nullable CompletableFuture<?> turn;

  SharedRun(Call call, Run run, Misses.Located shared) {
    this.call = call;
    this.run = run;
    view = shared.view();
    miss = shared.fill().miss;
    shared.fill().share();
  }

  /** Returns the result of a blocking method. Spring's put, or its refusal to, ends the turn. */
  @Nullable Object await() {
    Cached<Object> others;
    try {
      others = miss.awaitTurn();
    } catch (LoadException e) {
      throw new ThrowableWrapper(original(requireNonNull(e.getCause())));
    }
    if (others == null) {
      return run.run(() -> miss.run(call::proceed));
    }
    run.settle();
    return call.plan.shape.answer(view.throughWrappers(others.value()));
  }

  /**
   * Returns the value of an asynchronous method. Cancelling that does not end the run, which others
   * may wait for; so the run makes its puts itself, and does not leave them to Spring's stage.
   */
  CompletableFuture<@Nullable Object> start(
      Function<@Nullable Object, CompletableFuture<?>> asFuture) {
    run.settle();
    CompletableFuture<@Nullable Cached<Object>> own = miss.turn();
    turn = own;
    // Nobody can cancel this stage, so a turn that has come is always used.
    CompletableFuture<@Nullable Object> value =
        own.exceptionallyCompose(
                failure -> CompletableFuture.failedFuture(original(Futures.unwrap(failure))))
            .thenCompose(others -> others == null ? lead(asFuture) : take(others));
    CompletableFuture<@Nullable Object> callers = value.copy();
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

  private CompletableFuture<@Nullable Object> take(Cached<Object> others) {
    call.misses.abandon();
    return CompletableFuture.completedFuture(view.throughWrappers(others.value()));
  }

  private CompletableFuture<@Nullable Object> lead(
      Function<@Nullable Object, CompletableFuture<?>> asFuture) {
    CompletableFuture<?> source;
    try {
      source = asFuture.apply(run.start(() -> miss.run(call::proceedOnACopy)));
    } catch (Throwable failure) {
      source = CompletableFuture.failedFuture(original(failure));
    }
    return source.handle(
        (value, failure) -> {
          try {
            Object result = run.ended(value, failure);
            if (failure == null) {
              call.fill(value);
            }
            return result;
          } finally {
            miss.stepDown();
            call.misses.abandon();
          }
        });
  }

  private static Throwable original(Throwable failure) {
    return failure instanceof ThrowableWrapper wrapper ? wrapper.getOriginal() : failure;
  }
}
