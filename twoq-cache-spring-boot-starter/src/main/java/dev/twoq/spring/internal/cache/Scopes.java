package dev.twoq.spring.internal.cache;

import dev.twoq.cache.internal.seam.Scoped;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the entries of one cache apart by something of the calling thread, such as its tenant. An
 * entry is held under an id, which is its key with its scope.
 */
public final class Scopes {
  private final Supplier<String> current;

  /** The scope at start-up. Its ids are the bare keys, so one that never varies costs no memory. */
  private final @Nullable String home;

  public Scopes(Supplier<String> current) {
    this.current = current;
    home = currentIfAny();
  }

  String current() {
    return current.get();
  }

  /** Returns null on a thread that has none. Whoever needs one then fails in its own way. */
  @Nullable String currentIfAny() {
    try {
      return current.get();
    } catch (RuntimeException none) {
      return null;
    }
  }

  public Object idOf(String scope, Object key) {
    return scope.equals(home) ? key : new Scoped(scope, key);
  }

  public String scopeOf(Object id) {
    return id instanceof Scoped scoped ? scoped.scope() : Objects.toString(home, "");
  }
}
