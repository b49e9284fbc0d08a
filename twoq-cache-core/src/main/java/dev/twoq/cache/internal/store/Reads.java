package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.concurrent.HotCount;
import dev.twoq.cache.internal.expiry.TimedNode;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/** The look-ups, which take no lock. Values are as {@link Values} stores them. */
public final class Reads {
  private final Store store;

  // Copies of the store's fields, which save a hit one pointer hop each.
  private final @Nullable Timing timing;
  private final Counters counters;
  private final HotCount hits;
  private final @Nullable TrafficObserver observer;

  private final Lookup absent = new Lookup.Absent();

  public Reads(Store store) {
    this.store = store;
    timing = store.timing;
    counters = store.counters;
    hits = counters.hits;
    observer = store.observer;
  }

  /** Counts a hit or a miss, and returns null for a miss or a call to refresh. */
  public @Nullable Object get(Object key, int hash) {
    Object value = read(key, hash, true);
    if (value == null) {
      missed(hash);
    }
    return value;
  }

  /** Returns a hit; or else null, with nothing counted, and the caller goes to {@link #lookUp}. */
  public @Nullable Object hit(Object key, int hash) {
    return read(key, hash, false);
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
    boolean due = timing != null && !touch((TimedNode) node, now, true, timing);
    if (due && !dueIsHit) {
      missed(hash);
    } else {
      countHit(contents, node);
    }
    return due ? new Lookup.Due(value) : new Lookup.Hit(value);
  }

  private @Nullable Object read(Object key, int hash, boolean mayRefresh) {
    Contents contents = store.contents;
    // Reading the clock waits for all earlier loads from memory, so it comes before the search.
    long now = timing == null ? 0 : timing.now();
    Node node = contents.find(key, hash);
    if (node == null) {
      return null;
    }
    Object value =
        timing == null ? node.value() : readTimed((TimedNode) node, now, mayRefresh, timing);
    if (value != null) {
      countHit(contents, node);
    }
    return value;
  }

  private static @Nullable Object readTimed(
      TimedNode node, long now, boolean mayRefresh, Timing timing) {
    Object value = node.deadline() > now ? node.value() : null;
    return value != null && touch(node, now, mayRefresh, timing) ? value : null;
  }

  /** Notes a use of a live node, and tells whether this caller may have its value. */
  private static boolean touch(TimedNode node, long now, boolean mayRefresh, Timing timing) {
    timing.used(node, now);
    return !timing.isDueForRefresh(node, now) || (mayRefresh && !timing.claimRefresh(node, now));
  }

  private void countHit(Contents contents, Node node) {
    store.used(contents, node);
    int count = hits.increment();
    if (observer != null) {
      observer.lookedUp(node.hash, node, count, counters);
    }
  }

  private void missed(int hash) {
    int count = counters.misses.increment();
    if (observer != null) {
      observer.lookedUp(hash, null, count, counters);
    }
  }

  /** Returns the live value or null, and counts nothing. */
  public @Nullable Object peek(Object key, int hash) {
    Contents contents = store.contents;
    return contents.liveValue(contents.find(key, hash), store.now());
  }

  /** Tells whether expired values are kept for failed loads. */
  public boolean keepsStale() {
    return timing != null && timing.keepsStale();
  }

  /** Like {@link #peek}, but an expired value will do while it is kept for failed loads. */
  public @Nullable Object peekStale(Object key, int hash) {
    Node node = store.contents.find(key, hash);
    return node == null || (timing != null && !timing.isKept((TimedNode) node, timing.now()))
        ? null
        : node.value();
  }
}
