package dev.twoq.cache.internal.store;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.concurrent.HotCount;
import dev.twoq.cache.internal.concurrent.OutOfLine;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The look-ups, which take no lock unless they ask for tags and find none. Values are as {@link
 * Values} stores them.
 */
public final class Reads {
  private static final OutOfLine<Reads, Object> GET_SLOWLY = new OutOfLine<>(Reads::getSlowly);
  private static final OutOfLine<Reads, Object> HIT_SLOWLY = new OutOfLine<>(Reads::hitSlowly);
  private static final OutOfLine<Reads, Object> PASS_ON = new OutOfLine<>(Reads::passOn);

  private final Store store;

  // Copies of the store's fields, which save a hit one pointer hop each.
  private final Counters counters;
  private final HotCount hits;
  private final @Nullable TrafficObserver observer;

  private final Lookup absent = new Lookup.Absent();

  public Reads(Store store) {
    this.store = store;
    counters = store.counters;
    hits = counters.hits;
    observer = store.observer;
  }

  /** Counts a hit or a miss, and returns null for a miss or a call to refresh. */
  public @Nullable Object get(Object key, int hash) {
    Object value = atOnce(key, hash);
    return value != null ? value : GET_SLOWLY.run(this, key, hash);
  }

  /** Returns a hit; or else null, with nothing counted, and the caller goes to {@link #lookUp}. */
  public @Nullable Object hit(Object key, int hash) {
    Object value = atOnce(key, hash);
    return value != null ? value : HIT_SLOWLY.run(this, key, hash);
  }

  /** Serves the usual hit and nothing else, since a look-up is inlined only while it is small. */
  private @Nullable Object atOnce(Object key, int hash) {
    Contents contents = store.contents;
    Timing timing = contents.timing;
    // Reading the clock waits for all earlier loads from memory, so it comes before the search.
    long now = timing == null ? 0 : timing.now();
    Node node = contents.table.findAtOnce(key, hash);
    return node == null ? null : read(contents, timing, node, now, false);
  }

  private @Nullable Object getSlowly(Object key, long hash) {
    Object value = search(key, (int) hash, true);
    if (value == null) {
      missed((int) hash);
    }
    return value;
  }

  private @Nullable Object hitSlowly(Object key, long hash) {
    return search(key, (int) hash, false);
  }

  private @Nullable Object search(Object key, int hash, boolean mayRefresh) {
    Contents contents = store.contents;
    Node node = contents.find(key, hash);
    return node == null || !node.isAlive()
        ? null
        : read(contents, contents.timing, node, store.now(), mayRefresh);
  }

  /** Like {@link #get}, but it tells a call to refresh apart, and may count that as a hit. */
  public Lookup lookUp(Object key, int hash, boolean dueIsHit) {
    Contents contents = store.contents;
    Node node = contents.find(key, hash);
    long now = node == null ? 0 : store.now();
    Object value = contents.liveValue(node, now);
    if (node == null || value == null) {
      missed(hash);
      return absent;
    }
    Timing timing = contents.timing;
    boolean due = timing != null && !touch(node, now, true, timing);
    if (due && !dueIsHit) {
      missed(hash);
    } else {
      countHit(contents, node);
    }
    return due ? new Lookup.Due(value) : new Lookup.Hit(value);
  }

  private @Nullable Object read(
      Contents contents, @Nullable Timing timing, Node node, long now, boolean mayRefresh) {
    Object value =
        timing == null ? node.value() : readTimed(contents, node, now, mayRefresh, timing);
    if (value != null) {
      countHit(contents, node);
    }
    return value;
  }

  private static @Nullable Object readTimed(
      Contents contents, Node node, long now, boolean mayRefresh, Timing timing) {
    Object value = timing.deadlineOf(node) > now && !contents.isInvalid(node) ? node.value() : null;
    return value != null && touch(node, now, mayRefresh, timing) ? value : null;
  }

  /** Notes a use of a live node, and tells whether this caller may have its value. */
  private static boolean touch(Node node, long now, boolean mayRefresh, Timing timing) {
    timing.used(node, now);
    return !timing.isDueForRefresh(node, now) || (mayRefresh && !timing.claimRefresh(node, now));
  }

  private void countHit(Contents contents, Node node) {
    store.used(contents, node);
    observe(node.hash, node, hits.increment());
  }

  public void missed(int hash) {
    observe(hash, absent, counters.misses.increment());
  }

  /** Takes the node of a hit, or {@link #absent}. */
  private void observe(int hash, Object found, int count) {
    if (observer != null && observer.wants(hash, count)) {
      PASS_ON.run(this, found, (long) count << Integer.SIZE | Integer.toUnsignedLong(hash));
    }
  }

  private @Nullable Object passOn(Object found, long countAndHash) {
    requireNonNull(observer)
        .lookedUp(
            (int) countAndHash,
            found instanceof Node node ? node : null,
            store.timing(),
            (int) (countAndHash >> Integer.SIZE),
            counters);
    return null;
  }

  /**
   * Notes a use of the key's value, and returns it as the user gave it. A cached null is a miss
   * here, and the caller is never asked to refresh.
   *
   * @param counted whether it counts as a hit or a miss
   */
  public @Nullable Object useNonNull(Object key, int hash, boolean counted) {
    Contents contents = store.contents;
    Node node = contents.find(key, hash);
    long now = node == null ? 0 : store.now();
    Object value = Values.fromStored(contents.liveValue(node, now));
    if (node == null || value == null) {
      if (counted) {
        missed(hash);
      }
      return null;
    }
    Timing timing = contents.timing;
    if (timing != null) {
      timing.used(node, now);
    }
    if (counted) {
      countHit(contents, node);
    } else {
      store.used(contents, node);
    }
    return value;
  }

  /** Returns the live value or null, and counts nothing. */
  public @Nullable Object peek(Object key, int hash) {
    Contents contents = store.contents;
    return contents.liveValue(contents.find(key, hash), store.now());
  }

  /** Tells whether expired values are kept for failed loads. */
  public boolean keepsStale() {
    Timing timing = store.timing();
    return timing != null && timing.keepsStale();
  }

  /** Like {@link #peek}, but an expired value will do while it is kept for failed loads. */
  public @Nullable Object peekStale(Object key, int hash) {
    Contents contents = store.contents;
    Node node = contents.find(key, hash);
    Timing timing = store.timing();
    return node == null
            || contents.isInvalid(node)
            || (timing != null && !timing.isKept(node, timing.now()))
        ? null
        : node.value();
  }

  /** Returns the tags of the key's entry, or null unless the entry holds this very value. */
  public @Nullable List<String> tagsOf(Object key, int hash, Object value) {
    Contents seen = store.contents;
    Node held = seen.table.find(key, hash);
    List<String> found =
        held == null || seen.isInvalid(held) ? List.of() : seen.tagsOf(held, value);
    if (!found.isEmpty()) {
      return found;
    }
    // Only the lock tells an entry that has no tags from one whose tags are being changed.
    return store.onKey(
        hash,
        new Function<Contents, @Nullable List<String>>() {
          @Override
          public @Nullable List<String> apply(Contents contents) {
            Node node = contents.table.find(key, hash);
            if (node == null || node.value() != value || contents.isInvalid(node)) {
              return null;
            }
            return contents.tagsOf(node, value);
          }
        });
  }
}
