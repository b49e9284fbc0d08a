package dev.twoq.spring.internal.load;

import dev.twoq.cache.internal.seam.JointLoad;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/** Runs code in a {@link JointLoad}, without its checked exceptions. */
final class JointLoads {
  private JointLoads() {}

  static <R extends @Nullable Object> R run(@Nullable JointLoad joint, Supplier<R> code) {
    return joint == null ? code.get() : unchecked(() -> joint.run(code::get));
  }

  static <R extends @Nullable Object> R runToEnd(@Nullable JointLoad joint, Supplier<R> code) {
    return joint == null ? code.get() : unchecked(() -> joint.runToEnd(code::get));
  }

  private static <R extends @Nullable Object> R unchecked(Callable<R> code) {
    try {
      return code.call();
    } catch (RuntimeException failure) {
      throw failure;
    } catch (Exception undeclared) {
      // Kotlin and some libraries throw these past the compiler.
      throw new ThrowableWrapper(undeclared);
    }
  }
}
