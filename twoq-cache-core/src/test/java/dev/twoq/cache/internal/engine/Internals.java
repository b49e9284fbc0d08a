package dev.twoq.cache.internal.engine;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.policy.Entry;
import dev.twoq.cache.internal.policy.EntryQueue;
import dev.twoq.cache.internal.policy.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Looks inside a cache that no other thread is using. */
public final class Internals {
  private Internals() {}

  /** Holds the table against the queues, the weights, the timer wheel and the loads in flight. */
  public static void assertConsistent(TwoQCache<?, ?> cache) {
    CacheSnapshot snapshot = cache.snapshot();
    Store store = store(cache);
    Policy policy = store.policy();
    long weight = 0;
    int count = 0;
    for (EntryQueue queue : policy.residents()) {
      long queueWeight = 0;
      for (Entry entry : queue) {
        Node node = (Node) entry;
        check(queue.holds(node) && node.value != null, "a queued entry is alive");
        check(store.table.find(node.key, node.hash) == node, "a queued entry is in the table");
        if (node instanceof TimedNode timed) {
          check(
              (timed.later != null) == (timed.deadline() != Timing.NEVER),
              "an entry with a deadline is on the wheel");
        }
        queueWeight += node.weight();
        count++;
      }
      check(queue.weight() == queueWeight, "a queue knows its weight");
      weight += queueWeight;
    }
    int ghosts = 0;
    for (Entry entry : policy.ghosts()) {
      Node ghost = (Node) entry;
      check(ghost.value == null, "a ghost holds no value");
      check(store.table.find(ghost.key, ghost.hash) == ghost, "a ghost is in the table");
      ghosts++;
    }
    check(store.table.count() == count + ghosts, "the table holds nothing else");
    check(snapshot.size() == count && snapshot.weight() == weight, "the totals are exact");
    check(weight <= snapshot.capacity(), "the bound holds");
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
    check(store.loads.count() == 0, "no load is left in flight");
  }

  /** Returns the keys in each resident queue and then in the ghost queue, oldest first. */
  public static List<List<Object>> queues(TwoQCache<?, ?> cache) {
    Store store = store(cache);
    store.applyHits();
    List<List<Object>> queues = new ArrayList<>();
    for (EntryQueue queue :
        Stream.concat(store.policy().residents().stream(), Stream.of(store.policy().ghosts()))
            .toList()) {
      List<Object> keys = new ArrayList<>();
      queue.forEach(entry -> keys.add(((Node) entry).key));
      queues.add(keys);
    }
    return queues;
  }

  public static int tableCount(TwoQCache<?, ?> cache) {
    return store(cache).table.count();
  }

  public static int hash(Object key) {
    return NodeTable.hash(key);
  }

  private static Store store(TwoQCache<?, ?> cache) {
    return ((ConcurrentCache<?, ?>) cache).store;
  }

  private static void check(boolean condition, String invariant) {
    if (!condition) {
      throw new AssertionError("Broken invariant: " + invariant);
    }
  }
}
