package dev.twoq.spring.internal.findings;

import java.util.List;
import java.util.stream.Collectors;

/** Stops start-up under {@code twoq.checks: fail}. */
public final class CachingBugsException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  public CachingBugsException(List<Finding> findings) {
    super(
        "twoq.checks is 'fail', and the application has these caching bugs:"
            + findings.stream()
                .map(finding -> "\n\n" + finding.describe())
                .collect(Collectors.joining()));
  }
}
