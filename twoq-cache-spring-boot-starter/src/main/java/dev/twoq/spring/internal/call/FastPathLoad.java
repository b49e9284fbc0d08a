package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.expression.OperationExpression;
import dev.twoq.spring.internal.findings.MethodInspector;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.invocation.CachedMethod;
import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.result.ResultListener;
import java.util.List;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * Hands a miss of the {@code HitFastPath} straight to the coordinator. It is for a blocking method
 * with one cache, no tags of its own and no executor, and saves the objects that describe a general
 * call.
 */
final class FastPathLoad extends KeyMiss
    implements CallerLoadDriver.Source<FastPathLoad>, Consumer<FastPathLoad>, Origin {
  private static final LoadRules RULES =
      new LoadRules(LoadRules.Sharing.AS_CONFIGURED, false, true, false, false);

  private final CachedMethod method;
  private final MethodInvocation invocation;

  /** As the caller gave them. Later advice may give the method others. */
  private final @Nullable Object[] arguments;

  private final PendingPut put;
  private List<String> tags = List.of();

  private FastPathLoad(CachedMethod method, MethodInvocation invocation, PendingPut put) {
    this.method = method;
    this.invocation = invocation;
    this.put = put;
    arguments = invocation.getArguments();
    put.origin = this;
    add(put);
  }

  @Override
  public MethodInspector inspector() {
    return method.plan.inspector;
  }

  @Override
  public @Nullable Object[] arguments() {
    return arguments;
  }

  /**
   * Returns what the method would, or {@link Engine#NO_HIT} if the key is at fault, which the
   * pipeline reports.
   */
  static @Nullable Object serve(
      CachedMethod method, LocalCache cache, MethodInvocation invocation, Object key) {
    Object found;
    try {
      found = cache.findOrOpen(key);
    } catch (RuntimeException forTheErrorHandler) {
      return Engine.NO_HIT;
    }
    if (!(found instanceof PendingPut put)) {
      return method.plan.adapter.answer(found);
    }
    FastPathLoad load = new FastPathLoad(method, invocation, put);
    List<FastPathLoad> miss = List.of(load);
    return CallerLoadDriver.load(
        new LoadCoordinator<>(miss, RULES, LoadContext.current()), miss, load);
  }

  @Override
  public @Nullable Object fetch(List<FastPathLoad> batch, LoadContext context) {
    try {
      return invocation.proceed();
    } catch (Throwable failure) {
      throw new ThrowableWrapper(failure);
    }
  }

  @Override
  public ResultListener.Use returned(@Nullable Object result, boolean async) {
    return ResultListener.Use.FILL;
  }

  @Override
  public Consumer<FastPathLoad> store(
      List<FastPathLoad> batch, @Nullable Object result, LoadContext context) {
    value = result;
    tags = context.tags();
    return this;
  }

  @Override
  public void accept(FastPathLoad self) {
    OperationExpression unless = method.plan.operations.get(0).unless;
    if (unless != null && unless.holdsWithoutRoot(arguments, value)) {
      put.reject();
      return;
    }
    try {
      put.completeOrThrow(value, tags);
    } catch (RuntimeException failure) {
      method.errors.get().handleCachePutError(failure, cache(), key(), value);
    }
  }

  @Override
  protected void lookUpFailed(PendingPut in, RuntimeException failure) {
    method.errors.get().handleCacheGetError(failure, cache(), key());
  }

  @Override
  public boolean isCopied() {
    return put.store.copies();
  }

  private Cache cache() {
    return requireNonNull(method.plan.operations.get(0).fixedCaches).get(0);
  }

  private Object key() {
    return Scoped.keyOf(put.id());
  }

  @Override
  public @Nullable Object answer(@Nullable Object found) {
    return method.plan.adapter.answer(found);
  }
}
