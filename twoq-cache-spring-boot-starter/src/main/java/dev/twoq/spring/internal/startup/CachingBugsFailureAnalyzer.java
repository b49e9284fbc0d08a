package dev.twoq.spring.internal.startup;

import dev.twoq.spring.internal.findings.CachingBugsException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Turns the findings that stop start-up into Boot's failure report. */
final class CachingBugsFailureAnalyzer extends AbstractFailureAnalyzer<CachingBugsException> {
  @Override
  protected FailureAnalysis analyze(Throwable rootFailure, CachingBugsException cause) {
    return new FailureAnalysis(
        cause.getMessage(),
        "Fix them. If one is intended, list its code in twoq.caches.<name>.ignore-findings.",
        cause);
  }
}
