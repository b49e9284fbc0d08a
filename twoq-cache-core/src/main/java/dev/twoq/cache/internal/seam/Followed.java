package dev.twoq.cache.internal.seam;

import org.jspecify.annotations.Nullable;

/**
 * What another caller's load had for a key.
 *
 * @param leader what that caller gave to {@link JointLoad#leadOrFollow}, if it is known
 */
public record Followed<V>(Kind kind, @Nullable V value, @Nullable Object leader) {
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
