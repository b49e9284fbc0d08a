package dev.twoq.spring.internal.tracing;

import java.util.Map;
import org.springframework.util.ClassUtils;

/**
 * A caller's values of the thread-locals that are registered with Micrometer's context propagation.
 * Without that library it is empty.
 */
public final class CallerContext {
  private static final boolean SUPPORTED =
      ClassUtils.isPresent(
          "io.micrometer.context.ContextRegistry", CallerContext.class.getClassLoader());

  private final Map<Object, Object> values;

  private CallerContext(Map<Object, Object> values) {
    this.values = values;
  }

  /** Takes this thread's values. */
  public static CallerContext capture() {
    return new CallerContext(SUPPORTED ? RegisteredThreadLocals.read() : Map.of());
  }

  /** Returns the values, by the keys that they have in Reactor's context. */
  public Map<Object, Object> values() {
    return values;
  }

  /** Runs code with these values, and without any that only this thread has. */
  public void run(Runnable code) {
    if (SUPPORTED) {
      RegisteredThreadLocals.runWith(values, code);
    } else {
      code.run();
    }
  }
}
