package dev.twoq.benchmarks.caches;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.internal.policy.Entry;
import dev.twoq.cache.internal.policy.PolicyHost;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.policy.Ranking;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The most that a write buffer could give <i>churn</i>: threads insert into a map in parallel, and
 * hand their entries to the real policy in batches. It is no cache. It has no statistics, updates,
 * removals or fencing, it overshoots its size, and a hit only marks its entry.
 */
final class WriteBufferBound implements Subject, PolicyHost {
  private static final int BATCH = 64;

  private static final class Node extends Entry {
    final Long key;
    volatile @Nullable Object value;

    Node(Long key, Object value) {
      super(key.hashCode());
      this.key = key;
      this.value = value;
    }
  }

  private record Insertion(Node node, @Nullable Node ghost) {}

  private final Map<Long, Node> map = new ConcurrentHashMap<>();
  private final ReentrantLock lock = new ReentrantLock();

  @SuppressWarnings("ThreadLocalUsage")
  private final ThreadLocal<List<Insertion>> buffers = ThreadLocal.withInitial(ArrayList::new);

  private final Ranking ranking;

  WriteBufferBound(EvictionPolicy policy, int size) {
    ranking = new Ranking(this, new PolicySettings(policy, size, Map.of()));
  }

  @Override
  public @Nullable Object get(Long key) {
    Node node = map.get(key);
    Object value = node == null ? null : node.value;
    if (node != null && value != null) {
      node.markHit();
    }
    return value;
  }

  @Override
  public void put(Long key, Object value) {
    Node node = new Node(key, value);
    Node ghost = map.putIfAbsent(key, node);
    if (ghost != null && (ghost.value != null || !map.replace(key, ghost, node))) {
      return;
    }
    List<Insertion> buffer = buffers.get();
    buffer.add(new Insertion(node, ghost));
    if (buffer.size() >= 4 * BATCH || (buffer.size() >= BATCH && !lock.isLocked())) {
      lock.lock();
      try {
        buffer.forEach(insertion -> ranking.insert(insertion.node, insertion.ghost));
      } finally {
        lock.unlock();
      }
      buffer.clear();
    }
  }

  @Override
  public void evict(Entry entry, boolean leaveGhost) {
    ((Node) entry).value = null;
    if (!leaveGhost) {
      forget(entry);
    }
  }

  @Override
  public void forget(Entry ghost) {
    map.remove(((Node) ghost).key, ghost);
  }

  @Override
  public void promoted() {}

  @Override
  public void ghostHit() {}
}
