package dev.twoq.spring.internal.content;

import java.lang.reflect.Field;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Compares values by all that they contain. It does not trust {@code equals}, since an entity's
 * often looks only at its id.
 */
public final class Content {
  private static final int MAX_INSPECTED = 1000;

  private static final int MAX_SEARCHED = 1_000_000;

  private Content() {}

  /** How two values compare. */
  public enum Match {
    SAME,
    DIFFERENT,
    UNKNOWN
  }

  /** Returns a fingerprint that stays the same when a lazy association is loaded later. */
  public static Fingerprint of(@Nullable Object value) {
    Fingerprint first = new ContentWalk(Set.of()).of(value);
    return first.skipped().isEmpty() ? first : new ContentWalk(first.skipped()).of(value);
  }

  /** Tells whether a value is known to differ from a fingerprint. */
  public static boolean differs(Fingerprint before, @Nullable Object value) {
    Fingerprint now = new ContentWalk(before.skipped()).of(value);
    return before.comparable()
        && now.comparable()
        && now.skipped().equals(before.skipped())
        && now.hash() != before.hash();
  }

  /**
   * Compares a value with one that a method has just made. A field that either of them has not
   * loaded is left out of both. So are times that the method seems to take from the clock.
   *
   * @param sinceMillis when the method began
   * @param ageMillis how long before that the old value was made
   */
  public static Match compare(
      @Nullable Object old, @Nullable Object fresh, long sinceMillis, long ageMillis) {
    Fingerprint one = new ContentWalk(Set.of()).of(old);
    Fingerprint other = new ContentWalk(one.skipped()).of(fresh);
    Set<Field> skipped = other.skipped();
    if (!skipped.isEmpty()) {
      one = new ContentWalk(skipped).of(old);
      other = new ContentWalk(skipped).of(fresh);
    }
    if (!one.comparable() || !other.comparable() || !one.skipped().equals(other.skipped())) {
      return Match.UNKNOWN;
    }
    if (one.hash() != other.hash()) {
      NavigableSet<Long> oldTimes = new TreeSet<>();
      NavigableSet<Long> freshTimes = new TreeSet<>();
      if (hashWithoutTimes(old, skipped, oldTimes) != hashWithoutTimes(fresh, skipped, freshTimes)
          || !Times.followClock(oldTimes, freshTimes, sinceMillis, ageMillis)) {
        return Match.DIFFERENT;
      }
    }
    return one.whole() && other.whole() ? Match.SAME : Match.UNKNOWN;
  }

  private static long hashWithoutTimes(
      @Nullable Object value, Set<Field> skipped, Set<Long> times) {
    return new ContentWalk(skipped, ContentWalk.MAX_OBJECTS, times).of(value).hash();
  }

  /**
   * Names a part of the value that may still read from the database, if there is one. Without a
   * library that loads lazily, it looks at the first objects only.
   */
  public static @Nullable String lazyPartOf(@Nullable Object value) {
    boolean likely = LazyLoading.HAS_HIBERNATE || LazyLoading.HAS_MYBATIS;
    return new ContentWalk(Set.of(), likely ? MAX_SEARCHED : MAX_INSPECTED, null).lazyPartOf(value);
  }

  /** Tests the first objects of a value, but not its plain parts such as strings. */
  public static boolean anyPartOf(@Nullable Object value, Predicate<Object> test) {
    return new ContentWalk(Set.of(), MAX_INSPECTED, null).objectsIn(value).stream().anyMatch(test);
  }

  /** Returns a field with a lazy collection that is not loaded, if the value has one. */
  public static @Nullable Field lazyCollectionIn(@Nullable Object value) {
    return LazyLoading.HAS_HIBERNATE
        ? new ContentWalk(Set.of(), MAX_INSPECTED, null).lazyCollectionIn(value)
        : null;
  }
}
