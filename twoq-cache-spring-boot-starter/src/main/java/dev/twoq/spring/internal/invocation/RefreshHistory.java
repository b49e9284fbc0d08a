package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.support.CacheNames;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Whether one method's refreshes work on an executor. If they do not, a caller makes them. */
public final class RefreshHistory {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final int FAILURES_BEFORE_CALLER_REFRESHES = 2;

  private final MethodPlan plan;
  private volatile boolean keyDiffersInBackground;

  /** The refreshes in a row that have failed before they came to their entry. */
  private final AtomicInteger failedRefreshes = new AtomicInteger();

  RefreshHistory(MethodPlan plan) {
    this.plan = plan;
  }

  boolean refreshesInBackground() {
    return !plan.puts
        && !keyDiffersInBackground
        && failedRefreshes.get() < FAILURES_BEFORE_CALLER_REFRESHES;
  }

  /**
   * After two failures in a row the next caller refreshes, and then the executor is tried again.
   */
  public void backgroundRefreshEnded(boolean reachedEntry) {
    failedRefreshes.updateAndGet(
        count -> reachedEntry ? 0 : Math.min(count + 1, FAILURES_BEFORE_CALLER_REFRESHES));
  }

  void callerRefreshes() {
    failedRefreshes.compareAndSet(
        FAILURES_BEFORE_CALLER_REFRESHES, FAILURES_BEFORE_CALLER_REFRESHES - 1);
  }

  public void stopRefreshingInBackground(String cache) {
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
}
