package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.managers.TagEvictionRouter;
import dev.twoq.spring.internal.plan.MethodPlan;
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

  public final MethodPlan plan;

  /** Spring's interceptor, which has the error handler and serves other providers. */
  public final CacheInterceptor springsInterceptor;

  public final Supplier<CacheErrorHandler> errors;
  public final TagEvictionRouter tags;
  public final WritesInFlight writes;
  public final VerificationHistory verifications;
  public final RefreshHistory refreshes;
  public final @Nullable HitFastPath fastPath;

  /** Set once a call has shown that all its caches are other providers'. */
  public volatile boolean foreign;

  private volatile boolean keyDiffersAfterWaiting;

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
    verifications = new VerificationHistory(plan);
    refreshes = new RefreshHistory(plan);
    fastPath = HitFastPath.of(plan);
    if (fastPath != null && fastPath.fixed != null) {
      noteUseOf(fastPath.fixed);
      fastPath.direct.forEach(this::noteUseOf);
    }
  }

  /** Makes a cache of the fast path known to later evictions and verifications. */
  public void noteUseOf(LocalCache cache) {
    tags.accept(cache.store.local.manager);
    writes.noteUseOf(cache.store);
  }

  /**
   * Tells whether a future whose key is not stable may wait for another caller, and so perhaps have
   * to run elsewhere.
   */
  public boolean mayWaitForOthers() {
    return !keyDiffersAfterWaiting;
  }

  /**
   * Tests whether a waiter's key is the same on this thread. Once it has not been, the method's
   * callers no longer wait.
   */
  public boolean canRunHere(BooleanSupplier keyIsUnchanged) {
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
