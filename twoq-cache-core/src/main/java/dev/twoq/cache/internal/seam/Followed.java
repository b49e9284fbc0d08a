package dev.twoq.cache.internal.seam;

import org.jspecify.annotations.Nullable;

/** What another's load had for a key. */
public record Followed<V>(Kind kind, @Nullable V value) {
  /** What the follower is to do. */
  public enum Kind {
    /** Take the value, which may be a stale one. */
    VALUE,
    /** Go without, since the source has no such key. */
    NOT_IN_SOURCE,
    /** Load it with no turn, since the result was not for others. */
    ALONE,
    /** Take a turn again. */
    AGAIN
  }
}
