package dev.twoq.cache.internal.seam;

import org.jspecify.annotations.Nullable;

/** What a look-up found. The value is null for {@link State#ABSENT}, or if null was cached. */
public record Found<V>(State state, @Nullable V value) {
  /** Whether there is a value, and whether it is fresh. */
  public enum State {
    FRESH,
    /** This caller is to see to a refresh, while all others keep getting the value. */
    DUE,
    ABSENT
  }
}
