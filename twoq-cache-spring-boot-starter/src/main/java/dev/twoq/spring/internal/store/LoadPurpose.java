package dev.twoq.spring.internal.store;

/** Why the source is asked for a key. */
public enum LoadPurpose {
  /** The cache has no value that the caller may use. */
  MISS,
  /** It has a value, which other callers keep getting until the new one arrives. */
  REFRESH,
  /** It has a value, which is to be compared with the source. */
  VERIFY
}
