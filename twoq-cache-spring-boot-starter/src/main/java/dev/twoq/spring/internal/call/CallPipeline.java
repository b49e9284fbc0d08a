package dev.twoq.spring.internal.call;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CacheCallContext;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.expression.OperationExpression;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.CacheTrace;
import dev.twoq.spring.internal.invocation.CachedMethod;
import dev.twoq.spring.internal.invocation.HitFastPath;
import dev.twoq.spring.internal.invocation.NestedSubscriptions;
import dev.twoq.spring.internal.invocation.OperationCall;
import dev.twoq.spring.internal.plan.EachPlan;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.verification.SingleKeyVerification;
import dev.twoq.spring.internal.verify.Verifier;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * Takes one call through its annotations: early evictions, look-up, load, puts, late evictions.
 * Keys, conditions, order and exceptions are those of Spring's interceptor.
 */
public final class CallPipeline {
  private final CacheInvocation call;
  private final MethodPlan plan;
  private final List<OperationCall> operations;

  /**
   * What the fast path has worked out before it handed a call on. Each part is null if it has not.
   *
   * @param sampled whether a hit is to be verified
   */
  private record Known(
      @Nullable List<Cache> caches,
      @Nullable Boolean condition,
      @Nullable Object key,
      @Nullable Boolean sampled) {
    static final Known NOTHING = new Known(null, null, null, null);
  }

  /** Resolves the caches of all the annotations, before any is used. */
  private CallPipeline(CacheInvocation call, Known known) {
    this.call = call;
    plan = call.plan;
    operations =
        plan.operations.size() == 1
            ? List.of(new OperationCall(call, plan.operations.get(0), known.caches))
            : plan.operations.stream().map(each -> new OperationCall(call, each, null)).toList();
    if (plan.sync) {
      SyncCall.check(plan, operations);
    }
  }

  /** Returns or throws as the method does. */
  public static @Nullable Object serve(
      CachedMethod method, MethodInvocation invocation, Object target) throws Throwable {
    if (method.foreign) {
      return method.springsInterceptor.invoke(invocation);
    }
    HitFastPath fast = method.fastPath;
    if (fast == null || CacheTrace.isOn()) {
      return serveInFull(method, invocation, target, Known.NOTHING);
    }
    @Nullable Object[] arguments = invocation.getArguments();
    List<Cache> caches = fast.caches(target, arguments);
    LocalCache cache = fast.fixed;
    if (cache == null) {
      cache = fast.firstOf(caches);
      if (cache == null) {
        return serveInFull(method, invocation, target, new Known(caches, null, null, null));
      }
      method.noteUseOf(cache);
    }
    if (!fast.applies(caches, target, arguments)) {
      return method.plan.extensions.tagger() == null
          ? invocation.proceed()
          : serveInFull(method, invocation, target, new Known(caches, false, null, null));
    }
    Object key = fast.key(caches, target, arguments);
    Verifier verifier = cache.store.verifier;
    boolean sampled = verifier != null && verifier.samples();
    Object hit = sampled ? Engine.NO_HIT : fast.hit(cache, key);
    if (hit == Engine.NO_HIT && key != null && !sampled && !fast.direct.isEmpty()) {
      hit = FastPathLoad.serve(method, fast.direct, invocation, target, key);
    }
    // Only the first cache has been asked whether to verify.
    return hit != Engine.NO_HIT
        ? hit
        : serveInFull(
            method,
            invocation,
            target,
            new Known(
                caches, true, key, (sampled || caches.size() == 1) ? (Boolean) sampled : null));
  }

  private static @Nullable Object serveInFull(
      CachedMethod method, MethodInvocation invocation, Object target, Known known)
      throws Throwable {
    // A cache's wrapper may be what calls this method.
    CacheCallContext outer = CacheCallContext.suspend();
    CacheInvocation call = new CacheInvocation(method, invocation, target, null);
    call.sampled = known.sampled;
    try {
      CallPipeline pipeline = new CallPipeline(call, known);
      if (known.condition != null) {
        pipeline.operations.get(0).assume(known.condition, known.key);
      } else if (pipeline.isForeign()) {
        method.foreign = true;
        return method.springsInterceptor.invoke(invocation);
      }
      return call.plan.evicts || call.plan.puts
          ? call.transactions().watch(pipeline::write)
          : pipeline.readOrRun();
    } catch (ThrowableWrapper failure) {
      throw failure.getOriginal();
    } finally {
      call.returned();
      if (!call.due.isEmpty()) {
        BackgroundRefresh.submit(call, again -> new CallPipeline(again, Known.NOTHING).readOrRun());
      }
      outer.resume();
    }
  }

  /**
   * Tells whether the method has only Spring's annotations, and will only ever have other
   * providers' caches.
   */
  private boolean isForeign() {
    for (OperationCall operation : operations) {
      if (!operation.plan.resolvesByName()
          || operation.caches.stream().anyMatch(CacheAccess::isOurs)) {
        return false;
      }
    }
    return plan.extensions.isEmpty();
  }

  /** Serves a method that puts or evicts. */
  private @Nullable Object write() {
    return call.method.writes.wanted ? call.method.writes.track(this::execute) : execute();
  }

  private @Nullable Object execute() {
    return plan.evicts
        ? new Evictions(call, only(CacheEvictOperation.class)).around(this::readOrRun)
        : readOrRun();
  }

  /** Everything between the early and the late evictions. */
  private @Nullable Object readOrRun() {
    EachPlan each = plan.extensions.each();
    if (each != null) {
      return EachCall.serve(call, each);
    }
    List<OperationCall> reads = only(CacheableOperation.class);
    if (plan.sync && !isHitToVerify(reads.get(0))) {
      return reads.get(0).applies(OperationExpression.NO_RESULT)
          ? new SyncCall(call, reads.get(0)).serve()
          : runWithoutFills();
    }
    CallMiss miss =
        new CallMiss(
            reads.size() == 1
                ? reads.get(0).caches
                : reads.stream().flatMap(read -> read.caches.stream()).toList(),
            0,
            call.method.errors);
    for (int i = 0; i < reads.size(); i++) {
      OperationCall read = reads.get(i);
      Object found = read.applies(OperationExpression.NO_RESULT) ? lookUp(read, miss) : null;
      Object verified =
          found == null ? Engine.NO_HIT : SingleKeyVerification.serve(call, read, miss);
      if (verified != Engine.NO_HIT) {
        return verified;
      }
      if (found instanceof LateAnswer later) {
        return afterLookUp(later, reads, miss);
      }

      if (found instanceof Cache.ValueWrapper hit) {
        return hit(hit.get(), miss);
      }
    }
    return load(reads, miss);
  }

  /**
   * With {@code sync = true} the cache would serve the hit by itself, so one that is to be verified
   * takes the ordinary way.
   */
  private boolean isHitToVerify(OperationCall read) {
    CacheAccess cache = read.caches.get(0);
    return call.verifies(cache)
        && read.passes(OperationExpression.NO_RESULT)
        && cache.holds(read.key(OperationExpression.NO_RESULT));
  }

  /** A cache's answer to a future or a publisher, which may still turn out to be a miss. */
  private record LateAnswer(CacheAccess cache, CompletableFuture<?> value) {}

  /**
   * Returns a hit, a {@link LateAnswer} or null. As in Spring, a publisher looks in the first cache
   * only.
   */
  private @Nullable Object lookUp(OperationCall read, CallMiss miss) {
    Object key = read.key(OperationExpression.NO_RESULT);
    int count =
        plan.isAsync() && !CompletableFuture.class.isAssignableFrom(plan.method.getReturnType())
            ? 1
            : read.caches.size();
    Object found = null;
    for (int i = 0; found == null && i < count; i++) {
      CacheAccess cache = read.caches.get(i);
      if (plan.isAsync()) {
        CompletableFuture<?> later = miss.retrieve(cache, key, call.lookUp());
        found = later == null ? null : new LateAnswer(cache, later);
      } else {
        found = miss.get(cache, key, call.lookUp());
      }
      call.noteRefresh(cache);
    }
    CacheTrace.lookedUp(key, read.resolved, found != null);
    return found;
  }

  private @Nullable Object afterLookUp(LateAnswer later, List<OperationCall> reads, CallMiss miss) {
    CompletableFuture<@Nullable Object> answer =
        later.value.handle(
            (found, failure) -> {
              if (failure instanceof RuntimeException own) {
                call.errors().handleCacheGetError(own, later.cache.resolved, later.cache.key());
              } else if (failure != null) {
                throw new CompletionException(failure);
              }
              return found;
            });
    return plan.adapter.after(
        answer,
        found ->
            found == null
                ? load(reads, miss)
                : hit(found instanceof Cache.ValueWrapper hit ? hit.get() : found, miss));
  }

  private @Nullable Object hit(@Nullable Object value, CallMiss miss) {
    miss.end();
    if (mustPut(value)) {
      return runWithoutFills();
    }
    if (plan.adapter.isLazy() && NestedSubscriptions.anyGuarded(miss.caches)) {
      return NestedSubscriptions.inContext(call, miss.caches, plan.adapter.answer(value));
    }
    // Spring answers a suspending function's hit with the bare value.
    return plan.suspends ? value : plan.adapter.answer(value);
  }

  /**
   * Tells whether the method must run although there is a value, because a {@code @CachePut} may
   * apply.
   */
  private boolean mustPut(@Nullable Object value) {
    List<OperationCall> puts = only(CachePutOperation.class);
    boolean any = false;
    for (OperationCall put : puts) {
      any |= put.mayApply();
    }
    if (!any) {
      // This logs each failed condition, as Spring does.
      puts.forEach(put -> put.applies(value));
    }
    return any;
  }

  /** Gets the value from another caller, a second level or the method, and makes the puts. */
  private @Nullable Object load(List<OperationCall> reads, CallMiss miss) {
    for (int i = 0; plan.isAsync() && i < reads.size(); i++) {
      OperationCall read = reads.get(i);
      if (read.passes(OperationExpression.NO_RESULT)) {
        read.caches.forEach(
            cache -> miss.openIfUnasked(cache, read.key(OperationExpression.NO_RESULT)));
      }
    }
    return new SingleKeyLoad(
            call,
            reads,
            only(CachePutOperation.class),
            value -> mustPut(value) ? runWithoutFills() : plan.adapter.answer(value))
        .load(miss);
  }

  private @Nullable Object runWithoutFills() {
    return load(List.of(), new CallMiss(List.of(), 0, call.method.errors));
  }

  private List<OperationCall> only(Class<? extends CacheOperation> kind) {
    if (operations.size() == 1) {
      return operations.get(0).plan.is(kind) ? operations : List.of();
    }
    return operations.stream().filter(operation -> operation.plan.is(kind)).toList();
  }
}
