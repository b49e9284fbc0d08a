package dev.twoq.cache.internal.seam;

import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What an integration needs of a cache, beyond {@link TwoQCache}. */
public interface Engine<K, V> {

  @SuppressWarnings("unchecked")
  static <K, V> Engine<K, V> of(TwoQCache<K, V> cache) {
    return (Engine<K, V>) cache;
  }

  /** What {@link #hit} returns where it has no value to give. */
  Object NO_HIT = new Object();

  /** What {@link #settings} gives as the {@code maxMemory} of a cache that shares a budget. */
  String SHARED = "shared";

  /**
   * Returns a fresh value, which may be null, and counts the hit. Otherwise it counts nothing and
   * returns {@link #NO_HIT}; the caller goes on to {@link #lookUp}. It allocates nothing.
   */
  @Nullable Object hit(K key);

  /**
   * Looks a key up, and counts the hit or miss.
   *
   * @param dueIsHit whether the caller uses a value that is due, and has it refreshed elsewhere
   */
  Found<V> lookUp(K key, boolean dueIsHit);

  // What follows a miss. None of these looks the key up or counts the miss. With refresh, the key
  // is loaded although it has a value, and nobody waits for that.

  /** Opens a miss. Open it before reading the source. */
  Miss<V> openMiss(K key, boolean refresh);

  /**
   * Removes the entries, and cancels the open misses, of the keys that match. The test runs under
   * the lock.
   */
  long removeKeysIf(Predicate<Object> test);

  /** Cancels the key's open misses, as a write would, and leaves its entry as it is. */
  void cancelMisses(K key);

  /** Counts a miss, for a caller that goes to the source whatever the cache holds. */
  void countMiss(K key);

  /**
   * Begins a load, as part of whatever load this thread is running.
   *
   * @param bulk whether its loader takes many keys, and may leave some out
   */
  JointLoad openJointLoad(boolean bulk);

  /** Returns the tags of the key's entry, or null unless the entry holds this very value. */
  @Nullable List<String> tagsOf(K key, @Nullable V value);

  /**
   * Removes the entries that have this tag, or any tag for null, in time that does not depend on
   * the other entries.
   */
  void removeTagged(@Nullable String tag);

  /**
   * The same for several tags. Returns the number of entries that each had, in which an entry with
   * two of them counts twice.
   *
   * @param waits whether all must have been released when it returns. If not, a cache with a clock
   *     hides them at once and takes a constant time, and its timer releases what is left
   */
  int[] removeTagged(List<String> tags, boolean waits);

  /** Returns the number of entries that have this tag. */
  int countTagged(String tag);

  /**
   * Tells whether an entry has ever come with tags. That is so before they are first asked whether
   * they are outdated.
   */
  boolean hasHadTags();

  /** Reads the cache's ticker. */
  long nanoTime();

  /** Tells whether entries ever fall due for refresh. */
  boolean refreshes();

  /** Tells whether the cache takes this value, as it does all but perhaps null. */
  boolean accepts(@Nullable V value);

  /** Returns the nanoseconds that the value would live, or {@code Long.MAX_VALUE} for no limit. */
  long lifetime(K key, @Nullable V value);

  /**
   * Tells the cache how to take apart composite keys that are neither lists nor records, so that it
   * can order those that collide. Call it before the cache is used.
   *
   * @param parts gives what decides a key's equality, or null for a key that it does not know
   */
  void splitKeysWith(Function<Object, @Nullable List<?>> parts);

  /**
   * Switches the cache off or on. Switching off clears it, and from then on it keeps nothing: every
   * look-up is a miss, and a value that is written or loaded is dropped without a word to the
   * listener.
   */
  void switchTo(boolean on);

  boolean isOn();

  /** Has the statistics and the advisor start from nothing. It is for tests, on an idle cache. */
  void resetStats();

  /** Returns the settings in force that have a value, by the names of the builder's methods. */
  Map<String, Object> settings();

  /**
   * Like {@link TwoQCache#retune}, but the policy gets exactly these options, and its defaults for
   * the rest.
   */
  long retune(Tuning tuning, Map<String, Number> options);

  /** Throws what {@link TwoQCache#retune} would throw for this tuning, and changes nothing. */
  void check(Tuning tuning);

  /**
   * Sets the ttl, or takes it away for null. It is the longest life of a null too.
   *
   * <p>A live entry now expires at that age, unless the expiry function gave it its lifetime. If
   * the cache had no clock, its entries expire one ttl from now, and it keeps the clock from then
   * on.
   *
   * @param ttl longer than zero
   */
  void setTtl(@Nullable Duration ttl);

  /** Describes the key's live entry, or returns null. It counts as no use, hit or miss. */
  @Nullable EntryState stateOf(K key);
}
