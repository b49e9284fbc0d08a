package dev.twoq.cache.internal.store;

/**
 * A value ready to be stored, with all that users' code had to say about it.
 *
 * @param lifetime nanoseconds until it expires
 * @param freshFor nanoseconds until it is due for refresh
 */
public record Write(Object value, long weight, long lifetime, long freshFor) {
  /** Returns this write with a lifetime of at most so many nanoseconds. */
  Write within(long nanos) {
    return nanos >= lifetime ? this : new Write(value, weight, Math.max(0, nanos), freshFor);
  }

  /** Returns the nanoseconds until the value costs another load, by expiry or by refresh. */
  long goodFor() {
    return Math.min(lifetime, freshFor);
  }
}
