package dev.twoq.spring.internal.tracing;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Keeps the failures of the application's instrumentation from its calls, and logs the first. */
final class Guard {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final String warning;
  private final AtomicBoolean warned = new AtomicBoolean();

  Guard(String warning) {
    this.warning = warning;
  }

  /** Returns null if the step fails. */
  <R> @Nullable R get(Supplier<@Nullable R> step) {
    try {
      return step.get();
    } catch (Exception | LinkageError | AssertionError failure) {
      if (!warned.getAndSet(true)) {
        log.warn(warning + ". The call goes on, and further failures are not logged", failure);
      }
      return null;
    }
  }

  void run(Runnable step) {
    var unused =
        get(
            () -> {
              step.run();
              return true;
            });
  }
}
