package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheCallContext;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.expression.OperationExpression;
import dev.twoq.spring.internal.findings.MethodInspector;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.invocation.CachedMethod;
import dev.twoq.spring.internal.invocation.ResultTags;
import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.support.Failures;
import java.util.List;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ObjectUtils;

/**
 * Hands a miss of the {@code HitFastPath} straight to the coordinator. It is for a method that runs
 * on its caller's thread and has only unwrapped caches of ours, and saves the objects that describe
 * a general call.
 */
final class FastPathLoad extends KeyMiss
    implements CallerLoadDriver.Source<FastPathLoad>, Consumer<FastPathLoad>, Origin {
  private static final LoadRules BLOCKING =
      new LoadRules(LoadRules.Sharing.AS_CONFIGURED, false, true, false, false);
  private static final LoadRules ASYNC =
      new LoadRules(LoadRules.Sharing.NEVER, false, true, true, false);

  private final CachedMethod method;
  private final MethodInvocation invocation;
  private final Object target;
  private final Object key;

  /** As the caller gave them. Later advice may give the method others. */
  private final @Nullable Object[] arguments;

  /** Null until the method has given its value. */
  private @Nullable ResultTags tags;

  private @Nullable ThrowableWrapper methodFailure;

  private FastPathLoad(
      CachedMethod method, MethodInvocation invocation, Object target, Object key) {
    this.method = method;
    this.invocation = invocation;
    this.target = target;
    this.key = key;
    arguments = invocation.getArguments();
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
   * Returns or throws as the method does, or returns {@link Engine#NO_HIT} if the key is at fault,
   * which the pipeline reports.
   */
  static @Nullable Object serve(
      CachedMethod method,
      List<LocalCache> caches,
      MethodInvocation invocation,
      Object target,
      Object key)
      throws Throwable {
    // A cache's wrapper may be what calls this method.
    CacheCallContext outer = CacheCallContext.suspend();
    try {
      return new FastPathLoad(method, invocation, target, key).serve(caches);
    } catch (ThrowableWrapper failure) {
      throw failure.getOriginal();
    } finally {
      outer.resume();
    }
  }

  private @Nullable Object serve(List<LocalCache> caches) {
    for (int i = 0; i < caches.size(); i++) {
      Object found;
      try {
        found = caches.get(i).findOrOpen(key);
      } catch (RuntimeException forTheErrorHandler) {
        end();
        return Engine.NO_HIT;
      }
      if (!(found instanceof PendingPut put)) {
        end();
        return answer(found);
      }
      put.origin = this;
      add(put);
    }
    if (method.plan.sync) {
      return answer(asLoader());
    }
    List<FastPathLoad> miss = List.of(this);
    LoadRules rules = method.plan.adapter.isAsync() ? ASYNC : BLOCKING;
    return CallerLoadDriver.load(
        new LoadCoordinator<>(miss, rules, LoadContext.current()), miss, this);
  }

  /** With {@code sync = true} the method is the cache's loader, as in {@link SyncCall}. */
  private @Nullable Object asLoader() {
    PendingPut put = puts().get(0);
    try {
      return LocalCache.load(put, this::loadOnce);
    } catch (LoadException failure) {
      throw new ThrowableWrapper(Failures.original(requireNonNull(failure.getCause())));
    } catch (RuntimeException failure) {
      lookUpFailed(put, failure);
      return loadOnce();
    }
  }

  /** An invocation can proceed only once. */
  private @Nullable Object loadOnce() {
    if (methodFailure != null) {
      throw methodFailure;
    }
    if (tags == null) {
      try {
        value = ObjectUtils.unwrapOptional(proceed());
        tags = ResultTags.NONE;
      } catch (ThrowableWrapper thrown) {
        methodFailure = thrown;
        throw thrown;
      }
    }
    return value;
  }

  @Override
  public @Nullable Object fetch(List<FastPathLoad> batch, LoadContext context) {
    return proceed();
  }

  private @Nullable Object proceed() {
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
    tags = ResultTags.of(method.plan, target, arguments, context, null, result);
    return this;
  }

  @Override
  public void accept(FastPathLoad self) {
    OperationExpression unless = method.plan.operations.get(0).unless;
    boolean rejected = unless != null && unless.holdsWithoutRoot(arguments, value);
    for (int i = 0; i < puts().size(); i++) {
      PendingPut put = puts().get(i);
      try {
        if (rejected) {
          put.reject();
        } else {
          requireNonNull(tags).complete(put, value);
        }
      } catch (RuntimeException failure) {
        method.errors.get().handleCachePutError(failure, cacheOf(put), key, value);
      }
    }
  }

  @Override
  protected List<String> tagsWithoutValue() {
    return ResultTags.of(method.plan, target, arguments, null, null, null).names();
  }

  @Override
  protected void lookUpFailed(PendingPut in, RuntimeException failure) {
    method.errors.get().handleCacheGetError(failure, cacheOf(in), key);
  }

  @Override
  public boolean isCopied() {
    return puts().stream().anyMatch(put -> put.store.copies());
  }

  private Cache cacheOf(PendingPut put) {
    return requireNonNull(method.plan.operations.get(0).fixedCaches).get(puts().indexOf(put));
  }

  @Override
  public @Nullable Object answer(@Nullable Object found) {
    return method.plan.adapter.answer(found);
  }
}
