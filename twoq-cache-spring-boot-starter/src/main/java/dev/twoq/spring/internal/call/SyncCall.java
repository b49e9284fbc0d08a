package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNullElse;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CacheRequest;
import dev.twoq.spring.internal.expression.OperationExpression;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.NestedSubscriptions;
import dev.twoq.spring.internal.invocation.OperationCall;
import dev.twoq.spring.internal.invocation.ResultTags;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.support.Failures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.util.ObjectUtils;

/** A call with {@code sync = true}. As in Spring, the cache gets the method as its loader. */
final class SyncCall {
  private final CacheInvocation call;
  private final OperationCall read;
  private final CacheAccess cache;
  private final Object key;
  private final boolean stable;

  private volatile @Nullable ResultTags tags;
  private volatile boolean methodStarted;
  private volatile boolean methodFailed;

  SyncCall(CacheInvocation call, OperationCall read) {
    this.call = call;
    this.read = read;
    cache = read.caches.get(0);
    key = read.key(OperationExpression.NO_RESULT);
    stable = (!call.plan.adapter.isAsync() && call.refreshing == null) || read.hasStableKey();
  }

  /** Throws for the combinations that Spring refuses. */
  static void check(MethodPlan plan, List<OperationCall> operations) {
    OperationCall first = operations.get(0);
    if (!operations.stream().allMatch(each -> each.plan.is(CacheableOperation.class))) {
      throw new IllegalStateException(
          "A sync=true operation cannot be combined with other cache operations on '"
              + plan.invoked
              + "'");
    }
    if (operations.size() > 1) {
      throw new IllegalStateException(
          "Only one sync=true operation is allowed on '" + plan.invoked + "'");
    }
    if (first.caches.size() > 1) {
      throw new IllegalStateException(
          "A sync=true operation is restricted to a single cache on '"
              + first.plan.operation
              + "'");
    }
    if (first.plan.unless != null) {
      throw new IllegalStateException(
          "A sync=true operation does not support the unless attribute on '"
              + first.plan.operation
              + "'");
    }
  }

  @Nullable Object serve() {
    CacheRequest request =
        new CacheRequest.Load(
            call.lookUp(),
            stable || call.method.mayWaitForOthers(),
            stable,
            () -> call.method.canRunHere(read::keyIsUnchanged),
            this::ownTags);
    try {
      return call.plan.adapter.isAsync()
          ? retrieve(request)
          : call.plan.adapter.answer(get(request));
    } finally {
      call.noteRefresh(cache);
    }
  }

  private @Nullable Object get(CacheRequest request) {
    try {
      return cache.<@Nullable Object>get(key, this::load, request);
    } catch (ValueRetrievalException failure) {
      throw new ThrowableWrapper(
          Failures.original(requireNonNullElse(failure.getCause(), failure)));
    } catch (RuntimeException failure) {
      call.errors().handleCacheGetError(failure, cache.resolved, key);
      return ObjectUtils.unwrapOptional(invoke());
    }
  }

  private @Nullable Object load() {
    return loaded(ObjectUtils.unwrapOptional(invoke()), LoadContext.current());
  }

  private @Nullable Object retrieve(CacheRequest request) {
    CompletableFuture<?> value;
    try {
      value = cache.retrieve(key, this::loadAsync, request);
    } catch (RuntimeException failure) {
      call.errors().handleCacheGetError(failure, cache.resolved, key);
      value = loadAsync();
    }
    ResultAdapter adapter = call.plan.adapter;
    Object result =
        adapter.recover(
            adapter.fromFuture(value),
            failure -> {
              call.errors().handleCacheGetError(failure, cache.resolved, key);
              if (methodFailed) {
                throw failure;
              }
              return invoke();
            });
    CompletableFuture<?> pending = value;
    // If it is waiting for another load, that may turn out to be the one that has subscribed.
    return NestedSubscriptions.inContext(
        call,
        List.of(cache),
        result,
        enclosing -> !methodStarted && waitsFor(enclosing) && pending.cancel(false));
  }

  private boolean waitsFor(LoadContext enclosing) {
    PendingPut opened = cache.opened();
    return opened != null && enclosing.isLoading(opened.store, opened.id());
  }

  private CompletableFuture<@Nullable Object> loadAsync() {
    methodStarted = true;
    LoadContext context = LoadContext.current();
    Object result = invoke();
    if (result == null
        && !call.plan.adapter.isLazy()
        && call.plan.method.getReturnType() == CompletableFuture.class) {
      throw new IllegalStateException(
          "Returned CompletableFuture must not be null: " + call.plan.invoked);
    }
    return call.plan
        .adapter
        .toFuture(result, context)
        .whenComplete((value, failure) -> methodFailed = failure != null)
        .thenApply(value -> loaded(value, context));
  }

  private @Nullable Object invoke() {
    if (call.refreshing != null) {
      call.checkRefreshes(Stream.of(cache));
    }
    Object result = call.proceedWith(call.arguments);
    if (!stable && call.hasMoved()) {
      call.checkKeys(read.keyIsUnchanged());
    }
    return result;
  }

  private @Nullable Object loaded(@Nullable Object value, @Nullable LoadContext context) {
    if (!stable && call.refreshing != null) {
      call.checkKeys(read.argumentsAreUnchanged());
    }
    tags = ResultTags.of(call, context, null, value);
    return value;
  }

  private List<String> ownTags() {
    ResultTags known = tags;
    return known == null ? ResultTags.withoutValue(call, null) : known.namesOrThrow();
  }
}
