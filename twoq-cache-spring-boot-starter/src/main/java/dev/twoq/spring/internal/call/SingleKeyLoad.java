package dev.twoq.spring.internal.call;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.CacheTrace;
import dev.twoq.spring.internal.invocation.OperationCall;
import dev.twoq.spring.internal.invocation.ResultTags;
import dev.twoq.spring.internal.load.AsyncLoadDriver;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.store.PutDetails;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.tags.TagEvictionClock;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ObjectUtils;

/**
 * The method behind Spring's annotations, with its puts: those after a miss, and those of a
 * {@code @CachePut}.
 */
final class SingleKeyLoad extends MethodLoad implements CallerLoadDriver.Source<CallMiss> {
  private final List<OperationCall> reads;
  private final List<OperationCall> writes;
  private final Function<@Nullable Object, @Nullable Object> found;

  /**
   * Taken before the method runs, so that a put which another write has overtaken is not stored.
   */
  private PutDetails began = PutDetails.NONE;

  /** The writes whose condition holds. */
  private List<OperationCall> puts = List.of();

  /**
   * Takes the {@code @Cacheable}s that have missed, the {@code @CachePut}s, and what answers with a
   * value that has not come from the method.
   */
  SingleKeyLoad(
      CacheInvocation call,
      List<OperationCall> reads,
      List<OperationCall> writes,
      Function<@Nullable Object, @Nullable Object> found) {
    super(call);
    this.reads = reads;
    this.writes = writes;
    this.found = found;
  }

  /** Returns what the method would. */
  @Nullable Object load(CallMiss miss) {
    List<CallMiss> misses = List.of(miss);
    miss.tagsWithoutValue = () -> ResultTags.withoutValue(call, null);
    checkRefresh(misses);
    LoadRules rules = rules(false, false);
    if (!rules.async() || !rules.mayWait(miss)) {
      return CallerLoadDriver.load(
          new LoadCoordinator<>(misses, rules, call.enclosing), misses, this);
    }
    return startAsync(
        misses,
        rules,
        (load, own, adapter) ->
            load.isShared()
                ? runDetached(load, adapter, () -> own.get(0).value)
                : adapter.after(
                    AsyncLoadDriver.nextBatch(load), runs -> afterSecondLevel(load, own, runs)));
  }

  private @Nullable Object afterSecondLevel(
      LoadCoordinator<CallMiss> load, List<CallMiss> misses, boolean runs) {
    try {
      return runs ? CallerLoadDriver.run(load, misses, this) : answer(misses.get(0).value);
    } catch (ThrowableWrapper failure) {
      return call.plan.adapter.fromFuture(CompletableFuture.failedFuture(failure.getOriginal()));
    }
  }

  @Override
  public @Nullable Object answer(@Nullable Object value) {
    return found.apply(value);
  }

  @Override
  @Nullable Object invoke(List<CallMiss> batch) {
    dateWrites();
    return call.proceed();
  }

  @Override
  public void failed() {
    if (!writes.isEmpty()) {
      call.transactions().ifCommitted(() -> evictKeysOf(writes));
    }
  }

  @Override
  public void cancelled() {
    evictKeysOf(puts);
  }

  /** The write may have happened, and its value will not come. */
  private static void evictKeysOf(List<OperationCall> writes) {
    Failures ignored = new Failures();
    for (OperationCall put : writes) {
      ignored.attempt(
          () -> {
            if ((put.plan.key == null || !put.plan.key.mayReadResult()) && put.mayApply()) {
              put.caches.forEach(cache -> cache.evict(put.key(null), false));
            }
          });
    }
  }

  @Override
  public boolean isLazy() {
    return call.plan.adapter.isLazy();
  }

  @Override
  public boolean isCopied() {
    return Stream.concat(reads.stream(), puts.stream())
        .flatMap(operation -> operation.caches.stream())
        .anyMatch(CacheAccess::copies);
  }

  /** A second subscription repeats the write, so its put is dated from now. */
  @Override
  public void subscribed() {
    if (call.outcome != null) {
      dateWrites();
    }
  }

  private void dateWrites() {
    if (!writes.isEmpty()) {
      long now = ChangeHistory.now();
      // A blocking method's own changes to the key do not conflict with its put. An asynchronous
      // one shares its thread with other callers.
      began =
          new PutDetails(
              List.of(),
              TagEvictionClock.now(),
              call.plan.adapter.isAsync() ? now : ChangeHistory.onThisThread(now));
    }
  }

  /** Evaluates the conditions. As in Spring, they see a future and not its value. */
  @Override
  public ResultListener.@Nullable Use returned(@Nullable Object result, boolean async) {
    call.outcome = async ? null : new Cached<>(result);
    Object value = ObjectUtils.unwrapOptional(result);
    boolean fills = call.plan.extensions.tagger() != null;
    for (OperationCall read : reads) {
      fills |= read.applies(value);
    }
    puts = writes.isEmpty() ? writes : writes.stream().filter(put -> put.applies(value)).toList();
    if (!fills && puts.isEmpty()) {
      return null;
    }
    return puts.isEmpty() && !call.plan.evicts ? ResultListener.Use.FILL : ResultListener.Use.PUT;
  }

  @Override
  Consumer<CallMiss> split(List<CallMiss> batch, @Nullable Object value, LoadContext context) {
    call.outcome = call.outcome == null ? new Cached<>(value) : call.outcome;
    return miss -> {
      miss.value = value;
      ResultTags tags = ResultTags.of(call, context, null, value);
      int first = 0;
      for (OperationCall read : reads) {
        if (read.passes(value)) {
          put(
              read,
              reads.size() == 1
                  ? miss.caches
                  : miss.caches.subList(first, first + read.caches.size()),
              value,
              tags,
              PutDetails.NONE);
        }
        first += read.caches.size();
      }
      for (OperationCall put : puts) {
        if (call.transactions().wasRolledBack()) {
          new Failures()
              .attempt(() -> put.caches.forEach(cache -> cache.evict(put.key(value), false)));
        } else {
          put(put, put.caches, value, tags, began);
        }
      }
    };
  }

  private void put(
      OperationCall operation,
      List<CacheAccess> caches,
      @Nullable Object value,
      ResultTags tags,
      PutDetails details) {
    if (!operation.accepts(value)) {
      caches.forEach(cache -> cache.reject());
      return;
    }
    Object key = operation.key(value);
    CacheTrace.putting(key, operation.resolved);
    caches.forEach(cache -> tags.put(call, cache, key, value, details));
  }

  /**
   * It does not stop at the first unstable key, since each records its hash for the later check.
   */
  @Override
  boolean keysAreStable(List<CallMiss> misses) {
    return reads.stream().filter(read -> !read.hasStableKey()).toList().isEmpty();
  }

  @Override
  boolean keysAreUnchanged(List<CallMiss> batch) {
    return reads.stream().allMatch(OperationCall::keyIsUnchanged);
  }

  @Override
  boolean argumentsAreUnchanged(List<CallMiss> batch) {
    return reads.stream().allMatch(OperationCall::argumentsAreUnchanged);
  }
}
