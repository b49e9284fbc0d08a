package dev.twoq.spring.internal.support;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.LoadException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/** Lets later steps go on after one has failed, and keeps the first failure. */
public final class Failures {
  private @Nullable RuntimeException first;

  public void attempt(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException failure) {
      first = first == null ? failure : first;
    }
  }

  public void throwFirst() {
    if (first != null) {
      throw first;
    }
  }

  /** Returns what a method has thrown, without the wrappers that carried it through the cache. */
  public static Throwable original(Throwable failure) {
    return failure instanceof ThrowableWrapper wrapper ? wrapper.getOriginal() : failure;
  }

  /** Returns a load's failure in the form in which a method's is carried through the cache. */
  public static ThrowableWrapper asThrown(LoadException failure) {
    return new ThrowableWrapper(original(requireNonNull(failure.getCause())));
  }
}
