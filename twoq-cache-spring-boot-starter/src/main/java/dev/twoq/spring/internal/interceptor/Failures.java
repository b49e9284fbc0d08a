package dev.twoq.spring.internal.interceptor;

import org.jspecify.annotations.Nullable;

/** Lets evictions go on after one has failed. */
final class Failures {
  private @Nullable RuntimeException first;

  void attempt(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException failure) {
      first = first == null ? failure : first;
    }
  }

  void throwFirst() {
    if (first != null) {
      throw first;
    }
  }
}
