package dev.twoq.cache.internal.seam;

/** A key within a scope, such as a tenant. The weigher, expiry and listener get only the key. */
public record Scoped(String scope, Object key) {
  @SuppressWarnings("unchecked")
  public static <K> K keyOf(K id) {
    return id instanceof Scoped scoped ? (K) scoped.key : id;
  }

  // The generated two link at first use, which must not come with the stack nearly gone.

  @Override
  public boolean equals(Object other) {
    return other instanceof Scoped that && scope.equals(that.scope) && key.equals(that.key);
  }

  @Override
  public int hashCode() {
    return 31 * scope.hashCode() + key.hashCode();
  }
}
