package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.TargetClassAware;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One call of an annotated method on its way through Spring's code, which takes it for both the
 * invoker and the target. As the target it reaches {@code getOperationContext}, which puts the real
 * one back.
 */
final class Call implements CacheOperationInvoker, TargetClassAware {
  /** A {@code @Cacheable} of this call. */
  interface Lookup {
    /** Opens the misses of the caches that Spring will put into without having looked. */
    void openUnasked();

    /** Makes the put that Spring would, unless the annotation says not to. */
    void fill(@Nullable Object value);
  }

  final Plan plan;
  final MethodInvocation invocation;
  final Object target;
  final Misses misses;
  final Run run;
  final List<Lookup> lookups = new ArrayList<>(1);

  /** What each {@code @CachePut} with tags does before the method runs. */
  final List<Runnable> taggedPuts = new ArrayList<>(0);

  /** The entry that this call refreshes in the background, if that is what it is for. */
  final Link.@Nullable Due refreshed;

  /** Whether any of the caches is one of ours. If not, the call is Spring's alone. */
  boolean linked;

  /** Whether the shortcut has found the condition to hold, and made this key. */
  boolean hasKey;

  @Nullable Object key;

  /** The miss and the run that the shortcut has made already, if it has. */
  PlainMiss.@Nullable Begun begun;

  /** The thread whose stack the invocation is on; null once the interceptor has returned. */
  private volatile @Nullable Thread home;

  private volatile @Nullable SharedRun shared;

  Call(Plan plan, MethodInvocation invocation, Object target, Link.@Nullable Due refreshed) {
    this.plan = plan;
    this.invocation = invocation;
    this.target = target;
    this.refreshed = refreshed;
    home = refreshed == null ? Thread.currentThread() : null;
    Link.Mode mode =
        plan.refreshesInBackground && invocation instanceof ProxyMethodInvocation
            ? Link.Mode.LOOK_UP_OR_DEFER
            : Link.Mode.LOOK_UP;
    misses = new Misses(refreshed == null ? mode : Link.Mode.REFRESH_IN_BACKGROUND);
    run = new Run(misses, plan.shape, plan.onlyReads && refreshed == null);
  }

  @Override
  public Class<?> getTargetClass() {
    return plan.targetClass;
  }

  @Override
  public @Nullable Object invoke() {
    if (refreshed != null) {
      BackgroundRefresh.checkSameEntry(this, refreshed);
    }
    taggedPuts.forEach(Runnable::run);
    if (begun != null) {
      return run.run(begun.outcome());
    }
    // With sync = true the cache runs this as its loader, and sees to the rest itself.
    if (!linked || plan.sync || lookups.isEmpty() || misses.hasHit()) {
      return proceed();
    }
    lookups.forEach(Lookup::openUnasked);
    misses.forEach(Fill::begin);
    if (misses.first(fill -> true) == null) {
      return proceed();
    }
    Misses.Located turn =
        plan.onlyReads && !misses.isRefreshing() ? misses.first(Fill::shouldShare) : null;
    if (turn == null) {
      return run.run(this::proceed);
    }
    SharedRun sharing = new SharedRun(this, run, turn);
    shared = sharing;
    return plan.shape.share(sharing);
  }

  /** Runs the rest of the method's advice, and the method. */
  @Nullable Object proceed() {
    return proceed(invocation);
  }

  /** Like {@link #proceed()}, any number of times. */
  @Nullable Object proceedOnACopy() {
    return proceed(
        invocation instanceof ProxyMethodInvocation own ? own.invocableClone() : invocation);
  }

  private @Nullable Object proceed(MethodInvocation rest) {
    try {
      // AspectJ-style advice looks for the invocation on its thread.
      return rest == invocation && Thread.currentThread() == home
          ? rest.proceed()
          : ExposeInvocationInterceptor.INSTANCE.invoke(rest);
    } catch (Throwable failure) {
      throw new ThrowableWrapper(failure);
    }
  }

  /**
   * Tells whether Spring is to make no put of its own. Its put of a {@code Flux} would hide the
   * subscriber's context from the run, and allow only one subscription.
   */
  boolean fillsItself() {
    return shared != null
        && plan.shape instanceof Reactive reactive
        && reactive.adapter().isMultiValue();
  }

  void fill(@Nullable Object value) {
    for (Lookup lookup : lookups) {
      lookup.fill(value);
    }
  }

  /** Ends the misses that Spring has left open, now or when the result is there. */
  void returned(@Nullable Object result) {
    home = null;
    if (!linked || lookups.isEmpty()) {
      return;
    }
    if (result instanceof CompletableFuture<?> future) {
      var unused = future.whenComplete((value, failure) -> endAfter(future));
    } else if (result != null && (run.endsLater() || plan.shape.isAsync())) {
      // A publisher may never be subscribed to. Its misses hold nobody up, and go with it.
      if (!plan.shape.isAsync()) {
        misses.forEach(fill -> fill.miss.stepDown());
      }
    } else {
      end();
    }
  }

  /** Spring's put may be a stage beside the one that it returns, and still be to come. */
  private void endAfter(CompletableFuture<?> returned) {
    if (shared != null || !returned.isCancelled()) {
      end();
    }
  }

  private void end() {
    SharedRun sharing = shared;
    if (sharing != null && plan.shape.isAsync()) {
      sharing.leave();
    } else if (!plan.sync) {
      misses.abandon();
    }
  }
}
