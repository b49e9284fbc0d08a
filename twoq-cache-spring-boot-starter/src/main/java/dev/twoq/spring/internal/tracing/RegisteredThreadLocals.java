package dev.twoq.spring.internal.tracing;

import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads and sets the thread-locals in Micrometer's {@link ContextRegistry}. Its own snapshots will
 * not do: when one accessor fails, they leave the earlier ones' values on the thread.
 */
final class RegisteredThreadLocals {
  private static final Guard GUARD =
      new Guard("A caller's context could not be passed to a cache load");

  private RegisteredThreadLocals() {}

  static Map<Object, Object> read() {
    Map<Object, Object> values = new HashMap<>();
    for (ThreadLocalAccessor<?> local : ContextRegistry.getInstance().getThreadLocalAccessors()) {
      Object value = GUARD.<Object>get(local::getValue);
      if (value != null) {
        values.put(local.key(), value);
      }
    }
    return values;
  }

  static void runWith(Map<Object, Object> values, Runnable code) {
    Deque<Runnable> undo = new ArrayDeque<>();
    try {
      for (ThreadLocalAccessor<?> local : ContextRegistry.getInstance().getThreadLocalAccessors()) {
        GUARD.run(() -> set(local, values.get(local.key()), undo));
      }
      code.run();
    } finally {
      undo.forEach(GUARD::run);
    }
  }

  @SuppressWarnings("unchecked") // The value has come from this accessor.
  private static <V> void set(
      ThreadLocalAccessor<V> local, @Nullable Object value, Deque<Runnable> undo) {
    V previous = local.getValue();
    if (previous == value) {
      return;
    }
    undo.push(previous == null ? local::restore : () -> local.restore(previous));
    if (value == null) {
      local.setValue();
    } else {
      local.setValue((V) value);
    }
  }
}
