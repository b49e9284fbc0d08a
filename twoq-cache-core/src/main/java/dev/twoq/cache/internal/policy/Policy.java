package dev.twoq.cache.internal.policy;

import dev.twoq.cache.Tuning;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An eviction policy. It is told of each insertion, hit and removal, and evicts through its host.
 *
 * <p>A policy is not thread-safe; the engine calls it under the policy lock. Whenever a call
 * returns, the entries weigh no more than the capacity. A miss is not an event: the insertion that
 * follows it is the one reference. An update is a hit.
 */
public abstract class Policy {
  final PolicyHost host;

  /** The queues by id, less one. */
  private final List<EntryQueue> queues = new ArrayList<>();

  /** Evicted entries that keep their key but no value. Empty under policies without history. */
  final EntryQueue ghosts = newQueue();

  private PolicySettings settings;
  private long weight;
  private int count;

  Policy(PolicyHost host, PolicySettings settings) {
    this.host = host;
    this.settings = settings;
  }

  /** Creates the policy that the settings name. */
  public static Policy create(PolicyHost host, PolicySettings settings) {
    Policy policy =
        switch (settings.policy()) {
          case TWO_Q -> new TwoQPolicy(host, settings);
          case ADAPTIVE -> new AdaptivePolicy(host, settings);
          case TWO_Q_FULL -> new FullTwoQPolicy(host, settings);
          case LRU -> new LruPolicy(host, settings);
          case FIFO -> new FifoPolicy(host, settings);
          case LFU -> new LfuPolicy(host, settings);
          case LRU_K -> new LruKPolicy(host, settings);
          case MQ -> new MultiQueuePolicy(host, settings);
          case SLRU -> new SegmentedLruPolicy(host, settings);
          case TINYLFU -> new TinyLfuPolicy(host, settings);
          case W_TINYLFU -> new WindowTinyLfuPolicy(host, settings);
        };
    policy.configure(settings);
    return policy;
  }

  /** Derives the policy's limits from its settings, at the start and after each change. */
  void configure(PolicySettings settings) {}

  /** Makes room for a newcomer and queues it. The ghost, if any, is its key's earlier entry. */
  abstract void admit(Entry entry, @Nullable Entry ghost);

  /**
   * Takes a step towards freeing room in a cache that is not empty; as a rule, evicts one entry.
   */
  abstract void evictOne();

  /** Records a use of a resident entry. */
  public abstract void hit(Entry entry);

  /** Returns the queues of resident entries, the least protected first. */
  public abstract List<EntryQueue> residents();

  /** Names each queue with its size and target. */
  public abstract void describe(Occupancy occupancy);

  /**
   * Tells whether {@link #hit} must be called in order. If not, {@link Entry#markHit} is enough.
   */
  public boolean needsOrderedHits() {
    return true;
  }

  /** Returns the weight of ghosts to keep. */
  long ghostLimit() {
    return 0;
  }

  /** Drops whatever the policy keeps about an entry or ghost outside the queues. */
  void released(Entry entry) {}

  /** Tells whether a resident entry has shown reuse. */
  boolean isProven(Entry entry) {
    return entry.wasHit();
  }

  /** Queues an entry that another policy held. There is room for it. */
  void adopt(Entry entry, boolean proven) {
    admit(entry, null);
    if (proven) {
      hit(entry);
    }
  }

  /**
   * Takes in a new entry that weighs no more than the capacity. The policy may evict it at once.
   */
  public final void insert(Entry entry, @Nullable Entry ghost) {
    if (ghost != null) {
      host.ghostHit();
    }
    admit(entry, ghost);
    if (ghost != null && ghosts.holds(ghost)) {
      remove(ghost);
    }
    if (entry.queue != 0) {
      weight += entry.weight();
      count++;
    }
  }

  /** Forgets an entry or a ghost that the host is dropping for reasons of its own. */
  public final void remove(Entry entry) {
    if (ghosts.holds(entry)) {
      ghosts.remove(entry);
    } else {
      dequeue(entry);
    }
    released(entry);
  }

  /** Accounts for a change that has just been made to a resident entry's weight. */
  public final void reweigh(Entry entry, long change) {
    queueOf(entry).addWeight(change);
    weight += change;
    shrink();
  }

  /**
   * Applies new settings and returns the policy that holds the entries from now on. This policy
   * evicts what no longer fits, since it knows best which entries are cold.
   */
  public final Policy retune(PolicySettings next) {
    boolean same = next.policy() == settings.policy();
    settings = same ? next : settings.with(Tuning.keep().withSize(next.capacity()));
    configure(settings);
    if (!same) {
      evictUnproven();
    }
    shrink();
    trimGhosts(same ? ghostLimit() : 0);
    return same ? this : handOver(create(host, next));
  }

  /** A policy that is being replaced has no reason to keep a share for its newcomers. */
  private void evictUnproven() {
    List<Entry> unproven = new ArrayList<>();
    residents().forEach(queue -> queue.forEach(unproven::add));
    unproven.removeIf(this::isProven);
    for (int i = 0; i < unproven.size() && lacksRoomFor(0); i++) {
      evict(unproven.get(i));
    }
  }

  private Policy handOver(Policy successor) {
    for (EntryQueue queue : residents()) {
      while (!queue.isEmpty()) {
        Entry entry = queue.oldest();
        boolean proven = isProven(entry);
        queue.remove(entry);
        entry.clearUse();
        if (proven) {
          entry.markHit();
        }
        successor.adopt(entry, proven);
        successor.weight += entry.weight();
        successor.count++;
      }
    }
    return successor;
  }

  public final PolicySettings settings() {
    return settings;
  }

  /** Returns the resident entries' total weight. */
  public final long weight() {
    return weight;
  }

  /** Returns the number of resident entries. */
  public final int count() {
    return count;
  }

  /** Returns the ghosts that keep their key. */
  public final EntryQueue ghosts() {
    return ghosts;
  }

  /** Tells whether something must go before this much weight can be added. */
  public final boolean lacksRoomFor(long extra) {
    return extra > settings.capacity() - weight;
  }

  final long capacity() {
    return settings.capacity();
  }

  final EntryQueue newQueue() {
    EntryQueue queue = new EntryQueue(queues.size() + 1);
    queues.add(queue);
    return queue;
  }

  EntryQueue queueOf(Entry entry) {
    return queues.get(entry.queue - 1);
  }

  /** Evicts by {@link #evictOne} until the newcomer fits. */
  final void makeRoomFor(Entry newcomer) {
    while (lacksRoomFor(newcomer.weight())) {
      evictOne();
    }
  }

  /**
   * Evicts a resident entry, or refuses a newcomer that is in no queue yet, and leaves no ghost.
   */
  final void evict(Entry victim) {
    if (victim.queue != 0) {
      remove(victim);
    }
    host.evict(victim, false);
  }

  /** Evicts a resident entry and remembers its key. */
  final void evictToGhost(Entry victim) {
    if (victim.weight() > ghostLimit()) {
      evict(victim);
      return;
    }
    dequeue(victim);
    trimGhosts(ghostLimit() - victim.weight());
    ghosts.add(victim);
    host.evict(victim, true);
  }

  private void dequeue(Entry entry) {
    queueOf(entry).remove(entry);
    weight -= entry.weight();
    count--;
  }

  private void shrink() {
    while (lacksRoomFor(0)) {
      evictOne();
    }
  }

  private void trimGhosts(long limit) {
    while (ghosts.weight() > limit) {
      Entry ghost = ghosts.oldest();
      remove(ghost);
      host.forget(ghost);
    }
  }
}
