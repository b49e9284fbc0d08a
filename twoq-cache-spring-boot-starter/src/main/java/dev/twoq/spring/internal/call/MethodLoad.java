package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.LoadException;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.load.AsyncLoadDriver;
import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.load.LoadSource;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * The method as the source for a call's misses.
 *
 * <p>A result must be for the key that it is stored under. That is in doubt when the method runs
 * away from its call and the key is not <em>stable</em>: it reads a mutable argument, or may depend
 * on the caller's thread. Then a method that returns a publisher is called at once, and only
 * subscribed to later. Any other has its key checked before and after it runs.
 */
abstract class MethodLoad {
  /** Sets a load going, and returns what the method would. */
  interface Start {
    @Nullable Object start(
        LoadCoordinator<CallMiss> load, List<CallMiss> misses, ResultAdapter adapter);
  }

  final CacheInvocation call;

  private boolean checksKeys;

  /** The misses for which the method has been called at once, and what it gave or threw. */
  @Nullable List<CallMiss> calledFor;

  private @Nullable Supplier<@Nullable Object> publisher;
  private @Nullable LoadContext calledIn;

  MethodLoad(CacheInvocation call) {
    this.call = call;
  }

  /** Calls the method. */
  abstract @Nullable Object invoke(List<CallMiss> batch);

  /** See {@link LoadSource#split}. */
  abstract Consumer<CallMiss> split(
      List<CallMiss> batch, @Nullable Object value, LoadContext context);

  abstract boolean keysAreStable(List<CallMiss> misses);

  abstract boolean keysAreUnchanged(List<CallMiss> batch);

  /** The same as far as that can be told on any thread. */
  abstract boolean argumentsAreUnchanged(List<CallMiss> batch);

  final LoadRules rules(boolean alwaysShares, boolean bulk) {
    boolean optional = !call.plan.puts && call.refreshing == null;
    LoadRules.Sharing sharing =
        alwaysShares ? LoadRules.Sharing.ALWAYS : LoadRules.Sharing.AS_CONFIGURED;
    return new LoadRules(
        optional ? sharing : LoadRules.Sharing.NEVER,
        bulk,
        optional,
        call.plan.adapter.isAsync(),
        false);
  }

  /** Call it once the misses are open, before anything is loaded. */
  final void checkRefresh(List<CallMiss> misses) {
    if (call.refreshing != null) {
      call.checkRefreshes(misses.stream().flatMap(miss -> miss.caches.stream()));
      checksKeys = !keysAreStable(misses);
    }
  }

  /**
   * Starts an asynchronous load that may have to wait. A publisher starts one for each subscriber,
   * so one that nobody subscribes to holds nobody up.
   */
  final @Nullable Object startAsync(List<CallMiss> misses, LoadRules rules, Start start) {
    ResultAdapter adapter = call.plan.adapter;
    boolean stable = keysAreStable(misses);
    if (!adapter.isLazy()) {
      checksKeys = !stable;
      return start.start(
          new LoadCoordinator<>(
              misses,
              stable ? rules : rules.onCallersThread(call.method.mayWaitForOthers()),
              call.enclosing),
          misses,
          adapter);
    }
    long ranAt = stable ? ChangeHistory.UNDATED : callAtOnce(misses);
    misses.forEach(KeyMiss::end);
    return adapter.defer(
        (enclosing, own) -> {
          List<CallMiss> again = misses.stream().map(miss -> miss.reopen(ranAt)).toList();
          LoadContext parent = enclosing != null ? enclosing : LoadContext.running(call.enclosing);
          return start.start(new LoadCoordinator<>(again, rules, parent), again, own);
        });
  }

  private long callAtOnce(List<CallMiss> misses) {
    long now = ChangeHistory.now();
    LoadContext context = new LoadContext(call.enclosing, misses, null);
    try {
      Object result = context.run(() -> fetch(misses, context));
      publisher = () -> result;
    } catch (ThrowableWrapper failure) {
      publisher =
          () -> {
            throw failure;
          };
    }
    context.end();
    calledFor = misses;
    calledIn = context;
    return now;
  }

  /**
   * Returns the method's result for these keys. What it throws comes in a {@link ThrowableWrapper}.
   */
  public final @Nullable Object fetch(List<CallMiss> batch, LoadContext context) {
    if (publisher != null) {
      context.inheritAll(requireNonNull(calledIn));
      return publisher.get();
    }
    Object result = invoke(batch);
    if (checksKeys && call.hasMoved()) {
      call.checkKeys(keysAreUnchanged(batch));
    }
    return result;
  }

  /**
   * Returns what stores the method's value. A refresh's caller has gone on, and may have changed an
   * argument by now.
   */
  public final Consumer<CallMiss> store(
      List<CallMiss> batch, @Nullable Object value, LoadContext context) {
    if (checksKeys && call.refreshing != null) {
      call.checkKeys(argumentsAreUnchanged(batch));
    }
    return split(batch, value, context);
  }

  /**
   * Runs a load that goes on whatever its caller does, and returns the value as the method would.
   */
  final @Nullable Object runDetached(
      LoadCoordinator<CallMiss> load, ResultAdapter adapter, Supplier<@Nullable Object> value) {
    return adapter.fromFuture(
        Futures.map(
            AsyncLoadDriver.run(load, asSource(adapter)),
            (done, failure) -> {
              if (failure != null) {
                throw new CompletionException(
                    Failures.original(
                        failure instanceof LoadException
                            ? requireNonNull(failure.getCause())
                            : failure));
              }
              return value.get();
            }));
  }

  final LoadSource<CallMiss> asSource(ResultAdapter adapter) {
    return new LoadSource<>() {
      @Override
      public @Nullable Object fetch(List<CallMiss> batch, LoadContext context) {
        Object result = MethodLoad.this.fetch(batch, context);
        return adapter.isAsync() ? adapter.toFuture(result, context) : result;
      }

      @Override
      public boolean isLazy() {
        return adapter.isLazy();
      }

      @Override
      public Consumer<CallMiss> split(
          List<CallMiss> batch, @Nullable Object result, LoadContext context) {
        return store(batch, result, context);
      }

      @Override
      public boolean canRunHere(List<CallMiss> batch) {
        return !checksKeys
            || publisher != null
            || call.method.canRunHere(() -> keysAreUnchanged(batch));
      }
    };
  }
}
