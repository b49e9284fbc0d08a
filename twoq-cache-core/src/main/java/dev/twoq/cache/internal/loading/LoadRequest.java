package dev.twoq.cache.internal.loading;

/** One caller's request for a key that has missed. */
public final class LoadRequest<K> {
  private final K key;
  private final int hash;
  private final boolean refresh;

  /** The number of other callers' loads that this caller has waited for. */
  int waits;

  /** Takes whether the key still has a value, which this caller is to reload. */
  public LoadRequest(K key, int hash, boolean refresh) {
    this.key = key;
    this.hash = hash;
    this.refresh = refresh;
  }

  K key() {
    return key;
  }

  int hash() {
    return hash;
  }

  boolean refresh() {
    return refresh;
  }
}
