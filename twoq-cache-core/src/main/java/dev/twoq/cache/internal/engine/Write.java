package dev.twoq.cache.internal.engine;

/**
 * A value ready to be stored, with all that users' code had to say about it.
 *
 * @param lifetime nanoseconds until it expires
 * @param freshFor nanoseconds until it is due for refresh
 */
record Write(Object value, long weight, long lifetime, long freshFor) {
  /** Returns the nanoseconds until the value costs another load, by expiry or by refresh. */
  long goodFor() {
    return Math.min(lifetime, freshFor);
  }
}
