package dev.twoq.cache;

/** Why a value left the cache. */
public enum RemovalCause {
  /** It was removed or cleared. */
  EXPLICIT,
  /** A write or a refresh put another value in its place. */
  REPLACED,
  /** The policy evicted it, or it was heavier than the whole cache. */
  SIZE,
  /** Its time ran out. */
  EXPIRED
}
