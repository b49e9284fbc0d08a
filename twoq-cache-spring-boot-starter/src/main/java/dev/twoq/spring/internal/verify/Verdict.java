package dev.twoq.spring.internal.verify;

import java.util.Locale;

/** What the verification of one hit has shown. */
public enum Verdict {
  /** The method gave the same content. */
  FRESH,
  /** The source has changed, and nothing evicted the entry. */
  STALE,
  /** A caller has changed the cached object. */
  MUTATED,
  /** The entry was stored for other arguments, or by another method. */
  WRONG_KEY,
  /** A write was under way, and its eviction has followed. */
  OVERLAPPED,
  /** The method gave two different results in a row. */
  VARYING,
  /** The method failed, or the values could not be compared. */
  UNKNOWN;

  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Tells whether the hit is known to have been wrong. */
  public boolean isWrong() {
    return this == STALE || this == MUTATED || this == WRONG_KEY;
  }
}
