package dev.twoq.spring.internal.store;

import dev.twoq.cache.internal.seam.Scoped;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the entries of one cache apart by something of the calling thread, such as its tenant. An
 * entry is held under an <em>id</em>, which is its key with its namespace.
 */
public final class KeyNamespaces {
  private final Supplier<String> current;

  /**
   * The namespace at start-up. Its ids are the bare keys, so one that never varies costs no memory.
   */
  private final @Nullable String initial;

  public KeyNamespaces(Supplier<String> current) {
    this.current = current;
    initial = currentIfAny();
  }

  public String current() {
    return current.get();
  }

  /** Returns null on a thread for which {@link #current} throws. */
  public @Nullable String currentIfAny() {
    try {
      return current.get();
    } catch (RuntimeException none) {
      return null;
    }
  }

  public Object idOf(String namespace, Object key) {
    return namespace.equals(initial) ? key : new Scoped(namespace, key);
  }

  public String namespaceOf(Object id) {
    return id instanceof Scoped scoped ? scoped.scope() : Objects.toString(initial, "");
  }

  /** As in Redis, a clear also takes the longer namespaces that start with its own. Null is all. */
  public static boolean covers(@Nullable String cleared, @Nullable String namespace) {
    return cleared == null || namespace == null || namespace.startsWith(cleared);
  }
}
