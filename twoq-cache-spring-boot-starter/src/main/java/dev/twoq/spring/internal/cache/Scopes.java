package dev.twoq.spring.internal.cache;

import dev.twoq.cache.TwoQCache;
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

  /** As in Redis, a clear takes the longer scopes that start with its own too. Null is all. */
  public static boolean covers(@Nullable String cleared, @Nullable String scope) {
    return cleared == null || scope == null || scope.startsWith(cleared);
  }

  /** Clears a scope of a cache that may have none, and tells whether it held anything. */
  public static boolean clear(
      TwoQCache<Object, Object> core, @Nullable Scopes scopes, @Nullable String scope) {
    return (scopes == null || scope == null
            ? core.clear()
            : core.removeIf((id, value) -> covers(scope, scopes.scopeOf(id))))
        > 0;
  }

  public String scopeOf(Object id) {
    return id instanceof Scoped scoped ? scoped.scope() : Objects.toString(home, "");
  }
}
