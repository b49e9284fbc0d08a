package dev.twoq.spring.internal.call;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.expression.OperationExpression;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.CacheTrace;
import dev.twoq.spring.internal.invocation.OperationCall;
import dev.twoq.spring.internal.plan.EachKeys;
import dev.twoq.spring.internal.plan.TagEviction;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.support.Failures;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.util.ObjectUtils;

/**
 * One call's {@code @CacheEvict}, {@code @CacheEvictEach} and {@code @CacheEvictTag}. If one fails,
 * the others still happen.
 */
final class Evictions {
  private final CacheInvocation call;
  private final List<BiConsumer<@Nullable Object, Failures>> early = new ArrayList<>(0);
  private final List<BiConsumer<@Nullable Object, Failures>> late = new ArrayList<>(1);
  private boolean readsResult;

  Evictions(CacheInvocation call, List<OperationCall> springs) {
    this.call = call;
    for (OperationCall evict : springs) {
      boolean first = ((CacheEvictOperation) evict.plan.operation).isBeforeInvocation();
      (first ? early : late)
          .add((result, failures) -> failures.attempt(() -> evict(evict, result)));
      readsResult |=
          Stream.of(evict.plan.key, evict.plan.condition)
              .anyMatch(each -> each != null && each.mayReadResult());
    }
    for (EachKeys keys : call.plan.extensions.evictedKeys()) {
      EachEviction eviction = new EachEviction(call, keys);
      boolean first = keys.usage.comesFirst();
      (first ? early : late).add((result, failures) -> eviction.run(first, failures));
    }
    call.plan.extensions.evictedTags().forEach(this::add);
  }

  private void add(TagEviction tags) {
    BiFunction<@Nullable Object, Failures, Set<String>> names =
        tags.forCall(call.target, call.arguments);
    boolean first = tags.usage.comesFirst();
    readsResult |= tags.readsResult();
    (first ? early : late)
        .add(
            (result, failures) ->
                call.method.tags.evict(
                    names.apply(first ? null : ObjectUtils.unwrapOptional(result), failures),
                    first,
                    call.mode));
  }

  /**
   * Makes the early evictions, runs the rest of the call, and returns its result with the late ones
   * attached.
   */
  @Nullable Object around(Supplier<@Nullable Object> rest) {
    Runnable before = () -> run(early, OperationExpression.NO_RESULT);
    before.run();
    if (!early.isEmpty()) {
      call.transactions().repeatInTransactions(before);
    }
    Object result;
    try {
      result = rest.get();
    } catch (RuntimeException failure) {
      afterFailure();
      throw failure;
    }
    return late.isEmpty()
        ? result
        : ResultAdapters.ofResult(result).observe(result, use(), enclosing -> new Late());
  }

  private ResultListener.Use use() {
    if (call.plan.puts) {
      return ResultListener.Use.PUT;
    }
    return readsResult ? ResultListener.Use.READ : ResultListener.Use.NONE;
  }

  private final class Late implements ResultListener {
    @Override
    public void succeeded(@Nullable Object value) {
      run(late, value);
    }

    @Override
    public @Nullable Cached<Object> failed(Throwable failure, boolean replaceable) {
      afterFailure();
      return null;
    }

    /** A publisher may have changed the source by the time that it is cancelled. */
    @Override
    public void cancelled() {
      attempt(late, null);
    }
  }

  /** The source has changed if only a put has failed, or if the method's write is committed. */
  private void afterFailure() {
    Cached<Object> outcome = call.outcome;
    if (outcome != null) {
      attempt(late, outcome.value());
    } else if (!late.isEmpty()) {
      call.transactions().ifCommitted(() -> attempt(late, null));
    }
  }

  private static void run(
      List<BiConsumer<@Nullable Object, Failures>> evictions, @Nullable Object result) {
    attempt(evictions, result).throwFirst();
  }

  private static Failures attempt(
      List<BiConsumer<@Nullable Object, Failures>> evictions, @Nullable Object result) {
    Failures failures = new Failures();
    evictions.forEach(eviction -> failures.attempt(() -> eviction.accept(result, failures)));
    return failures;
  }

  private void evict(OperationCall evict, @Nullable Object result) {
    evict.forgetResult();
    if (!evict.applies(result)) {
      return;
    }
    CacheEvictOperation operation = (CacheEvictOperation) evict.plan.operation;
    Object key = operation.isCacheWide() ? null : evict.key(result);
    for (CacheAccess cache : evict.caches) {
      CacheTrace.evicting(key, call.plan.method, operation);
      try {
        if (key == null) {
          cache.clear(operation.isBeforeInvocation());
        } else {
          cache.evict(key, operation.isBeforeInvocation());
        }
      } catch (RuntimeException failure) {
        if (key == null) {
          call.errors().handleCacheClearError(failure, cache.resolved);
        } else {
          call.errors().handleCacheEvictError(failure, cache.resolved, key);
        }
      }
    }
  }
}
