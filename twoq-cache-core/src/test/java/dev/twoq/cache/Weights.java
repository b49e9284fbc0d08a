package dev.twoq.cache;

/** Finds what a cache counts for a value, by way of its public figures. */
final class Weights {
  private final TwoQCache<Object, Object> cache =
      TwoQCache.builder().maxMemory(Runtime.getRuntime().maxMemory()).build();

  long of(Object value) {
    Object key = new Object();
    cache.put(key, null);
    long without = cache.snapshot().weight();
    cache.put(key, value);
    long with = cache.snapshot().weight();
    cache.remove(key);
    return with - without;
  }
}
