package dev.twoq.cache.internal.store;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.policy.Entry;
import dev.twoq.cache.internal.policy.QueueWalk;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.tags.TagIndex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The operations on every entry. None holds the lock for longer than a slice. Values are as {@link
 * Values} stores them.
 */
public final class Scans {
  private static final int MAX_TESTS = 8;

  private final Store store;

  public Scans(Store store) {
    this.store = store;
  }

  /** Returns the number of entries that had not expired. It needs no memory for them. */
  public long clear() {
    long now = store.now();
    Store.Cleared old = store.replaceContents();
    long[] live = {0};
    if (old.entries() >= 0 && old.contents().timing == null && !store.journal.hasListener()) {
      live[0] = old.entries();
    } else {
      old.contents().table.forEach(node -> live[0] += release(old.contents(), node, now) ? 1 : 0);
    }
    if (store.allowance != null) {
      store.allowance.noteUsed(0);
    }
    if (store.observer != null) {
      store.observer.clear();
    }
    return live[0];
  }

  /** A write reads the switch under the lock, so it either sees it or comes before the clear. */
  public void switchTo(boolean on) {
    if (!on) {
      store.on.set(false);
      clear();
    } else if (!store.isOn()) {
      // A load that began meanwhile may have read what the cache was switched off for.
      store.replaceContents();
      store.on.set(true);
      if (store.advisor != null) {
        store.advisor.restart();
      }
    }
  }

  private boolean release(Contents old, Node node, long now) {
    boolean live = old.liveValue(node, now) != null;
    boolean expired = !live && !old.isInvalid(node);
    Object value = node.kill();
    if (value != null) {
      if (expired) {
        store.counters.expiredWhenCleared.increment();
      }
      store.journal.report(node.key, value, expired ? RemovalCause.EXPIRED : RemovalCause.EXPLICIT);
    }
    return live;
  }

  /** A cache that has never had a tag is not even locked. */
  public int[] removeTagged(List<String> tags, boolean waits) {
    return store.tagged ? TagRemoval.run(store, tags, waits) : new int[tags.size()];
  }

  public void removeAllTagged() {
    if (store.tagged) {
      TagRemoval.runForEveryTag(store);
    }
  }

  public int countTagged(String tag) {
    return new Upkeep(store)
        .whenSettled(
            new Function<Contents, Integer>() {
              @Override
              public Integer apply(Contents contents) {
                TagIndex index = contents.tags;
                return index == null ? 0 : index.count(tag);
              }
            });
  }

  /** Cancels all claims, since they have no value to test, and removes the entries that match. */
  public long removeIf(BiPredicate<Object, Object> predicate) {
    Contents tested =
        store.locked(
            contents -> {
              store.claims.cancelAll();
              return contents;
            });
    return removeMatching(tested, predicate);
  }

  /** Cancels only the claims on the keys that match, and removes their entries. */
  public long removeKeysIf(Predicate<Object> test) {
    Contents tested =
        store.locked(
            contents -> {
              store.claims.cancelIf(test);
              return contents;
            });
    return removeMatching(tested, (key, value) -> test.test(key));
  }

  private long removeMatching(Contents tested, BiPredicate<Object, Object> predicate) {
    long[] removed = {0};
    tested.table.forEach(
        node -> {
          // Expired values are tested too, or staleIfError could bring back one that matches.
          Object value = node.value();
          for (int tests = 1;
              value != null && store.contents == tested && predicate.test(node.key, value);
              tests++) {
            // An entry that matches whenever it is tested, and is rewritten each time, just goes.
            removed[0] += removeIfHolds(tested, node, tests < MAX_TESTS ? value : null) ? 1 : 0;
            value = node.value();
          }
        });
    return removed[0];
  }

  private boolean removeIfHolds(Contents home, Node node, @Nullable Object value) {
    store.adviseOfRemoval(node.hash);
    long now = store.now();
    Removals removals = store.journal.forOneCall();
    try {
      return store.slice(
          removals,
          contents ->
              contents == home
                  && node.isAlive()
                  && (value == null
                      ? contents.remove(node, now)
                      : contents.removeIfHolds(node, value, now)));
    } finally {
      removals.report();
    }
  }

  /**
   * Counts the live values that are not null. It visits the entries only if there may be others.
   */
  public long countNonNull() {
    long entries = new Upkeep(store).size();
    Timing timing = store.timing();
    if (!store.hasHadNull && (timing == null || !timing.keepsStale())) {
      return entries;
    }
    Contents contents = store.contents;
    long now = store.now();
    long[] count = {0};
    contents.table.forEach(
        new Consumer<Node>() {
          @Override
          public void accept(Node node) {
            count[0] += Values.fromStored(contents.liveValue(node, now)) == null ? 0 : 1;
          }
        });
    return count[0];
  }

  /**
   * Lists a part of each live entry, the best-protected queue first and each queue oldest first.
   * Entries that other threads move meanwhile are listed once, but may be out of that order.
   */
  public <T extends @Nullable Object> List<T> list(BiFunction<Object, Object, T> part) {
    Listing listing = new Upkeep(store).whenSettled(Listing::new);
    ArrayList<Node> nodes = listing.nodes;
    Removals removals = store.journal.forOneCall();
    try {
      while (listing.more) {
        nodes.ensureCapacity(nodes.size() + Upkeep.SLICE);
        store.slice(removals, listing);
      }
    } finally {
      removals.report();
    }
    if (listing.disturbed) {
      listing.complete();
    }
    // Values are read last. By then a node is dead if a later one in the list has its key.
    long now = store.now();
    List<T> parts = new ArrayList<>(nodes.size());
    for (Node node : nodes) {
      Object value = listing.contents.liveValue(node, now);
      if (value != null) {
        parts.add(part.apply(node.key, value));
      }
    }
    return Collections.unmodifiableList(parts);
  }

  /** A walk through the queues. Its first slice is all that a small cache needs. */
  private final class Listing implements Function<Contents, Boolean> {
    final Contents contents;
    final ArrayList<Node> nodes = new ArrayList<>();
    boolean disturbed;
    boolean more;

    private final Object ranking;
    private final QueueWalk walk;
    private final long version;

    Listing(Contents contents) {
      this.contents = contents;
      contents.applyAllHits();
      ranking = contents.ranking();
      walk = contents.ranking().walk();
      version = store.version();
      apply(contents);
    }

    /** Drops what the walk gave twice, and adds from the table what it missed. */
    void complete() {
      Set<Node> seen = Collections.newSetFromMap(new IdentityHashMap<>());
      List<Node> walked = List.copyOf(nodes);
      nodes.clear();
      Consumer<Node> once =
          new Consumer<Node>() {
            @Override
            public void accept(Node node) {
              if (node.isAlive() && seen.add(node)) {
                nodes.add(node);
              }
            }
          };
      walked.forEach(once);
      contents.table.forEach(once);
    }

    @Override
    public Boolean apply(Contents present) {
      disturbed |= store.version() != version;
      // After a clear or a repair the links that the walk stands on mean nothing.
      more = present.ranking() == ranking;
      for (int i = 0; more && i < Upkeep.SLICE; i++) {
        Entry entry = walk.next();
        more = entry != null && nodes.add((Node) entry);
      }
      return more;
    }
  }
}
