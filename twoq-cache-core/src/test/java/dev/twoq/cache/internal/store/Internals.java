package dev.twoq.cache.internal.store;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.policy.Entry;
import dev.twoq.cache.internal.policy.EntryQueue;
import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import dev.twoq.cache.internal.tags.TagIndex;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Looks inside a cache that no other thread is using. */
public final class Internals {
  private Internals() {}

  /** Like {@link #assertWhole}, with no load in flight. */
  public static void assertConsistent(TwoQCache<?, ?> cache) {
    assertWhole(cache);
    check(claimedKeys(cache) == 0, "no load is left in flight");
  }

  /** Holds the table against the queues, the weights and the deadlines. */
  public static void assertWhole(TwoQCache<?, ?> cache) {
    Store store = store(cache);
    long now = store.now();
    new Upkeep(store)
        .whenSettled(
            contents -> {
              contents.applyAllHits();
              assertWhole(contents, Snapshot.of(contents, store), now);
              return true;
            });
  }

  private static void assertWhole(Contents contents, CacheSnapshot snapshot, long now) {
    Ranking policy = contents.ranking();
    Set<Node> inTable = Collections.newSetFromMap(new IdentityHashMap<>());
    contents.table.forEach(node -> check(inTable.add(node), "a node is in the table once"));
    check(inTable.size() == contents.table.count(), "the table knows its size");
    long weight = 0;
    int count = 0;
    for (EntryQueue queue : policy.residents()) {
      long queueWeight = 0;
      for (Entry entry : queue.entries()) {
        Node node = (Node) entry;
        check(queue.holds(node) && node.value() != null, "a queued entry is alive");
        check(inTable.contains(node), "a queued entry is in the table");
        check(
            NodeTable.hash(node.key) != node.hash
                || contents.table.find(node.key, node.hash) == node,
            "a queued entry is found by its key");
        check(
            contents.timing == null || contents.timing.isKept(node, now),
            "what has expired is released");
        queueWeight += node.weight();
        count++;
      }
      check(queue.weight() == queueWeight, "a queue knows its weight");
      weight += queueWeight;
    }
    int ghosts = 0;
    for (Entry entry : policy.ghosts().entries()) {
      Node ghost = (Node) entry;
      check(ghost.value() == null, "a ghost holds no value");
      check(inTable.contains(ghost), "a ghost is in the table");
      ghosts++;
    }
    check(contents.table.count() == count + ghosts, "the table holds nothing else");
    check(snapshot.size() == count && snapshot.weight() == weight, "the totals are exact");
    check(snapshot.bytes().orElse(weight) <= snapshot.capacity(), "the bound holds");
    long reported = 0;
    for (var queue : snapshot.queues().entrySet()) {
      if (queue.getKey().equals("ghost")) {
        check(queue.getValue().size() <= queue.getValue().target(), "the ghosts are bounded");
      } else {
        reported += queue.getValue().size();
      }
    }
    check(reported == weight, "the reported queues add up");
    CacheStats stats = snapshot.stats();
    check(
        stats.puts() >= count + stats.evictions() + stats.expirations(),
        "whatever left had been put");
  }

  /** Returns the keys in each resident queue and then in the ghost queue, oldest first. */
  public static List<List<Object>> queues(TwoQCache<?, ?> cache) {
    return store(cache)
        .locked(
            contents -> {
              contents.applyAllHits();
              Ranking ranking = contents.ranking();
              return Stream.concat(ranking.residents().stream(), Stream.of(ranking.ghosts()))
                  .map(Internals::keys)
                  .toList();
            });
  }

  private static List<Object> keys(EntryQueue queue) {
    List<Object> keys = new ArrayList<>();
    queue.entries().forEach(entry -> keys.add(((Node) entry).key));
    return keys;
  }

  /** Returns the number of entries in the index of tags, and of tags. */
  public static List<Integer> tagged(TwoQCache<?, ?> cache) {
    TagIndex index = store(cache).contents.tags;
    List<Node> tags = new ArrayList<>();
    if (index != null) {
      index.forEachTag(tags::add);
    }
    return List.of(index == null ? 0 : index.entries(), tags.size());
  }

  public static int tableCount(TwoQCache<?, ?> cache) {
    return store(cache).contents.table.count();
  }

  /** Returns the number of keys that have an open claim, or had one until a moment ago. */
  public static int claimedKeys(TwoQCache<?, ?> cache) {
    Store store = store(cache);
    return new Upkeep(store).whenSettled(contents -> store.claims.keys());
  }

  /** Returns a number that grows with each change made under the lock, even an empty one. */
  public static long changes(TwoQCache<?, ?> cache) {
    return store(cache).version();
  }

  /** Tells whether a small write would ask the cache's budget for memory. */
  public static boolean asksForMemory(TwoQCache<?, ?> cache) {
    return store(cache).allowance.mayBorrowFor(1);
  }

  /** Opens a write buffer, as crowded writers would, and tells whether the cache has one. */
  public static boolean openWriteBuffer(TwoQCache<?, ?> cache) {
    Store store = store(cache);
    return store.onKey(
        0,
        contents -> {
          store.openWriteBuffer(0);
          return contents.hasWriteBuffer();
        });
  }

  public static boolean hasWriteBuffer(TwoQCache<?, ?> cache) {
    return store(cache).contents.hasWriteBuffer();
  }

  /** Tells whether a key that has a value is not in the table. */
  public static boolean isWaiting(TwoQCache<?, ?> cache, Object key) {
    Node node = store(cache).contents.table.find(key, hash(key));
    return node == null || !node.isAlive();
  }

  public static int hash(Object key) {
    return NodeTable.hash(key);
  }

  private static Store store(TwoQCache<?, ?> cache) {
    try {
      Field store = cache.getClass().getDeclaredField("store");
      store.setAccessible(true);
      return (Store) store.get(cache);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static void check(boolean condition, String invariant) {
    if (!condition) {
      throw new AssertionError("Broken invariant: " + invariant);
    }
  }
}
