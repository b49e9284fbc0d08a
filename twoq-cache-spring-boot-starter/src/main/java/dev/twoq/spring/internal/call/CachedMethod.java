package dev.twoq.spring.internal.call;

import dev.twoq.spring.internal.managers.TagEvictionRouter;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.verify.Verdict;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheInterceptor;

/** A method's plan, with what serves it and what its calls have shown. */
public final class CachedMethod {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final int VARIATIONS_BEFORE_GIVING_UP = 5;
  private static final int FAILURES_BEFORE_CALLER_REFRESHES = 2;

  public final MethodPlan plan;

  /** Spring's interceptor, which has the error handler and serves other providers. */
  final CacheInterceptor springsInterceptor;

  final Supplier<CacheErrorHandler> errors;
  final TagEvictionRouter tags;
  final WritesInFlight writes;
  final @Nullable HitFastPath fastPath;

  /** Set once a call has shown that all its caches are other providers'. */
  volatile boolean foreign;

  /** Set once a verification has got the same result as the cache had. */
  volatile boolean hasRepeatedAResult;

  /** The verifications in a row that have got two different results. */
  private final AtomicInteger variations = new AtomicInteger();

  private volatile boolean keyDiffersInBackground;
  private volatile boolean keyDiffersAfterWaiting;

  /** The refreshes in a row that have failed before they came to their entry. */
  private final AtomicInteger failedRefreshes = new AtomicInteger();

  public CachedMethod(
      MethodPlan plan,
      CacheInterceptor springsInterceptor,
      TagEvictionRouter tags,
      WritesInFlight writes) {
    this.writes = writes;
    this.plan = plan;
    this.springsInterceptor = springsInterceptor;
    this.tags = tags;
    errors = springsInterceptor::getErrorHandler;
    fastPath = HitFastPath.of(plan);
    if (fastPath != null) {
      tags.accept(fastPath.cache.store.local.manager);
      writes.noteUseOf(fastPath.cache.store);
    }
  }

  /** A method that writes must not run more often than it is asked to. */
  boolean canBeVerified() {
    return !plan.puts && !plan.evicts && variations.get() < VARIATIONS_BEFORE_GIVING_UP;
  }

  void verified(List<Verdict> verdicts) {
    if (verdicts.stream()
        .anyMatch(verdict -> verdict == Verdict.FRESH || verdict == Verdict.STALE)) {
      hasRepeatedAResult = true;
      variations.set(0);
    } else if (verdicts.contains(Verdict.VARYING)
        && variations.incrementAndGet() == VARIATIONS_BEFORE_GIVING_UP) {
      log.info(
          plan.inspector.name
              + " never gives the same result twice, so its hits are no longer verified");
    }
  }

  boolean refreshesInBackground() {
    return !plan.puts
        && !keyDiffersInBackground
        && failedRefreshes.get() < FAILURES_BEFORE_CALLER_REFRESHES;
  }

  /**
   * After two failures in a row the next caller refreshes, and then the executor is tried again.
   */
  void backgroundRefreshEnded(boolean reachedEntry) {
    failedRefreshes.updateAndGet(
        count -> reachedEntry ? 0 : Math.min(count + 1, FAILURES_BEFORE_CALLER_REFRESHES));
  }

  void callerRefreshes() {
    failedRefreshes.compareAndSet(
        FAILURES_BEFORE_CALLER_REFRESHES, FAILURES_BEFORE_CALLER_REFRESHES - 1);
  }

  void stopRefreshingInBackground(String cache) {
    if (!keyDiffersInBackground) {
      keyDiffersInBackground = true;
      log.warn(
          plan.method
              + " does not come to the same entry of cache '"
              + CacheNames.printable(cache)
              + "' on its refresh-executor, so from now on one of its callers refreshes it. If the"
              + " key depends on the caller's thread, give the executor a TaskDecorator that passes"
              + " that on");
    }
  }

  /**
   * Tells whether a future whose key is not stable may wait for another caller, and so perhaps have
   * to run elsewhere.
   */
  boolean mayWaitForOthers() {
    return !keyDiffersAfterWaiting;
  }

  /**
   * Tests whether a waiter's key is the same on this thread. Once it has not been, the method's
   * callers no longer wait.
   */
  boolean canRunHere(BooleanSupplier keyIsUnchanged) {
    try {
      if (keyIsUnchanged.getAsBoolean()) {
        return true;
      }
    } catch (RuntimeException lacksItsContext) {
      // As good as another key.
    }
    if (!keyDiffersAfterWaiting) {
      keyDiffersAfterWaiting = true;
      log.warn(
          plan.method
              + " has another key on another thread, so a caller that has waited cannot run it. From now on its callers share no load");
    }
    return false;
  }
}
