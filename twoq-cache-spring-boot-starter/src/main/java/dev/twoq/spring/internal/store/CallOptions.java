package dev.twoq.spring.internal.store;

import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.tracing.LoadObserver;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a cache that concern the starter, and not the core.
 *
 * @param sync whether concurrent misses share one run
 * @param refreshExecutor runs refreshes, so that no caller waits for one
 * @param verify the share of hits that are verified
 * @param verifyLimit the most runs a second for that
 * @param copy whether each caller gets its own copy
 * @param copier makes those copies
 * @param observer makes each load an observation
 * @param tracker evicts entries when the tables that they were read from are written
 * @param findings where the cache reports the application's mistakes
 */
public record CallOptions(
    boolean sync,
    @Nullable Executor refreshExecutor,
    double verify,
    int verifyLimit,
    boolean copy,
    @Nullable UnaryOperator<Object> copier,
    Set<FindingCode> ignoredFindings,
    @Nullable LoadObserver observer,
    ReadTracker.@Nullable Factory tracker,
    @Nullable Findings findings) {
  public static final int DEFAULT_VERIFY_LIMIT = 10;
  public static final CallOptions NONE =
      new CallOptions(
          false, null, 0, DEFAULT_VERIFY_LIMIT, false, null, Set.of(), null, null, null);

  public CallOptions reportingTo(Findings target) {
    return new CallOptions(
        sync,
        refreshExecutor,
        verify,
        verifyLimit,
        copy,
        copier,
        ignoredFindings,
        observer,
        tracker,
        target);
  }

  /** Returns these options with any background refresh run by the thread that starts it. */
  public CallOptions refreshingInline() {
    Executor inline = refreshExecutor == null ? null : Runnable::run;
    return new CallOptions(
        sync,
        inline,
        verify,
        verifyLimit,
        copy,
        copier,
        ignoredFindings,
        observer,
        tracker,
        findings);
  }
}
