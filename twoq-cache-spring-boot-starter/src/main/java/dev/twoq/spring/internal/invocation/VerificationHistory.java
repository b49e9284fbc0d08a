package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.verify.Verdict;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.logging.LogFactory;

/** Whether the verifications of one method have found that its results repeat. */
public final class VerificationHistory {
  private static final int VARIATIONS_BEFORE_GIVING_UP = 5;

  /** Set once a verification has got the same result as the cache had. */
  public volatile boolean hasRepeatedAResult;

  private final MethodPlan plan;

  /** The verifications in a row that have got two different results. */
  private final AtomicInteger variations = new AtomicInteger();

  VerificationHistory(MethodPlan plan) {
    this.plan = plan;
  }

  /** A method that writes must not run more often than it is asked to. */
  boolean allowsMore() {
    return !plan.puts && !plan.evicts && variations.get() < VARIATIONS_BEFORE_GIVING_UP;
  }

  public void add(List<Verdict> verdicts) {
    if (verdicts.contains(Verdict.FRESH) || verdicts.contains(Verdict.STALE)) {
      hasRepeatedAResult = true;
      variations.set(0);
    } else if (verdicts.contains(Verdict.VARYING)
        && variations.incrementAndGet() == VARIATIONS_BEFORE_GIVING_UP) {
      LogFactory.getLog("dev.twoq.spring")
          .info(
              plan.inspector.name
                  + " never gives the same result twice, so its hits are no longer verified");
    }
  }
}
