package dev.twoq.spring.internal.content;

import java.lang.reflect.Field;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compares values by all that they contain. It does not trust {@code equals}, since an entity's
 * often looks only at its id.
 */
public final class Content {
  private Content() {}

  /** How two values compare. */
  public enum Match {
    SAME,
    DIFFERENT,
    UNKNOWN
  }

  /** Returns a fingerprint that stays the same when a lazy association is loaded later. */
  public static Fingerprint of(@Nullable Object value) {
    Fingerprint first = new ContentWalk(Set.of(), Long.MAX_VALUE).of(value);
    return first.skipped().isEmpty()
        ? first
        : new ContentWalk(first.skipped(), Long.MAX_VALUE).of(value);
  }

  /** Tells whether a value is known to differ from a fingerprint. */
  public static boolean differs(Fingerprint before, @Nullable Object value) {
    Fingerprint now = new ContentWalk(before.skipped(), Long.MAX_VALUE).of(value);
    return before.comparable()
        && now.comparable()
        && now.skipped().equals(before.skipped())
        && now.hash() != before.hash();
  }

  /**
   * Compares a value with one that a method has just made. A field that either of them has not
   * loaded is left out of both.
   *
   * @param sinceMillis when the method began. A field with a later time is taken for the time of
   *     the run, and is left out too
   */
  public static Match compare(@Nullable Object old, @Nullable Object fresh, long sinceMillis) {
    Fingerprint one = new ContentWalk(Set.of(), Long.MAX_VALUE).of(old);
    Fingerprint other = new ContentWalk(one.skipped(), sinceMillis).of(fresh);
    if (!other.skipped().isEmpty()) {
      one = new ContentWalk(other.skipped(), Long.MAX_VALUE).of(old);
      other = new ContentWalk(other.skipped(), sinceMillis).of(fresh);
    }
    if (!one.comparable() || !other.comparable()) {
      return Match.UNKNOWN;
    }
    return one.hash() != other.hash()
        ? Match.DIFFERENT
        : one.whole() && other.whole() ? Match.SAME : Match.UNKNOWN;
  }

  /** Returns a field with a lazy collection that is not loaded, if the value has one. */
  public static @Nullable Field lazyCollectionIn(@Nullable Object value) {
    return LazyLoading.HAS_HIBERNATE
        ? new ContentWalk(Set.of(), Long.MAX_VALUE).of(value).lazyCollection()
        : null;
  }
}
