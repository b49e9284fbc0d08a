package dev.twoq.cache.internal.policy;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An eviction policy. It is told of each insertion, hit and removal, and evicts through its host.
 *
 * <p>A policy is not thread-safe; the store calls it under its lock, through a {@link Ranking}.
 * Whenever a call returns, the entries weigh no more than the limit. A miss is not an event: the
 * insertion that follows it is the one reference. An update is a hit. A policy need not survive an
 * {@code Error}: one that was cut short is replaced.
 */
public abstract class Policy {
  /** The bit in a queue's id that tells two policies apart, while one takes over from the other. */
  private static final int SIDE = 64;

  /** The id, without its side, of queues that a policy makes and finds by itself. */
  private static final int UNLISTED = SIDE - 1;

  /** The most entries that one event moves to catch up with new settings. */
  private static final int MOVES_WHILE_RETUNING = 4;

  final PolicyHost host;

  /** The queues by id, less one. */
  private final List<EntryQueue> queues = new ArrayList<>();

  /** Evicted entries that keep their key but no value. Empty under policies without history. */
  final EntryQueue ghosts = newQueue();

  private PolicySettings settings;
  private int side;
  private boolean retuning;
  private boolean makesGhosts = true;

  /** The capacity; or more, while a cache that was made smaller is still evicting. */
  private long limit;

  private long weight;
  private int count;
  private long ghostBytes;

  Policy(PolicyHost host, PolicySettings settings) {
    this.host = host;
    this.settings = settings;
    limit = settings.capacity();
  }

  /** Creates the policy that the settings name. */
  static Policy create(PolicyHost host, PolicySettings settings) {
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

  /** Creates an empty policy that can tell its entries from this one's. */
  final Policy successor(PolicySettings next) {
    Policy successor = create(host, next);
    successor.side = side ^ SIDE;
    for (EntryQueue queue : successor.queues) {
      queue.id = (byte) (queue.id | successor.side);
    }
    return successor;
  }

  /** Derives targets from the settings, at the start and after each change. It moves no entry. */
  void configure(PolicySettings settings) {}

  /** Moves one entry out of a queue that is over its new target, and tells whether it did. */
  boolean rebalanceOne() {
    return false;
  }

  /** Gives back memory that the entries left after a change of settings do not need. */
  void compact() {}

  /** Estimates the bytes that it keeps outside so many nodes, ghosts included. */
  long ownBytes(long nodes, int referenceBytes) {
    return 0;
  }

  /** Tells whether each entry and ghost has a {@link Note}. The constructor asks. */
  boolean keepsNotes() {
    return false;
  }

  /** Makes room for a newcomer and queues it. The ghost, if any, is its key's earlier entry. */
  abstract void admit(Entry entry, @Nullable Entry ghost);

  /**
   * Takes a step towards freeing room in a cache that is not empty; as a rule, evicts one entry.
   */
  abstract void evictOne();

  /** Records a use of a resident entry. */
  abstract void hit(Entry entry);

  /** Returns the queues of resident entries, the least protected first. */
  abstract List<EntryQueue> residents();

  /** Names each queue with its size and target. */
  abstract void describe(Occupancy occupancy);

  /** Returns the name under which {@link #describe} counts a resident entry. */
  abstract String queueNameOf(Entry entry);

  /**
   * Tells whether {@link #hit} must be called in order. If not, {@link Entry#markHit} is enough.
   */
  boolean needsOrderedHits() {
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
  final void insert(Entry entry, @Nullable Entry ghost) {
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
  final void remove(Entry entry) {
    if (ghosts.holds(entry)) {
      ghosts.remove(entry);
      ghostBytes -= entry.bytesAsGhost();
    } else {
      dequeue(entry);
    }
    released(entry);
    entry.older = null;
  }

  /** Takes in an entry of no policy without evicting, even if it does not fit. */
  final void takeOver(Entry entry, boolean proven) {
    entry.detach();
    entry.clearUse();
    if (proven) {
      entry.markHit();
    }
    limit = Math.max(limit, weight + entry.weight());
    adopt(entry, proven);
    weight += entry.weight();
    count++;
  }

  /** Accounts for a change that has just been made to a resident entry's weight. */
  final void reweighed(Entry entry, long change) {
    queueOf(entry).addWeight(change);
    weight += change;
  }

  /** Takes new settings for the same policy. What no longer fits stays until it is evicted. */
  final void beginRetuning(PolicySettings next) {
    settings = next;
    retuning = true;
    tightenLimit();
    configure(next);
  }

  /** For a policy that is to be replaced, whose ghosts must all go. */
  final void stopMakingGhosts() {
    makesGhosts = false;
  }

  /** Lowers the limit as far towards the capacity as the entries allow. */
  final void tightenLimit() {
    limit = Math.max(capacity(), weight);
  }

  final void endRetuning() {
    retuning = false;
    compact();
  }

  /** Returns how many entries one event may move between queues. */
  final int movesAllowed() {
    return retuning ? MOVES_WHILE_RETUNING : Integer.MAX_VALUE;
  }

  final PolicySettings settings() {
    return settings;
  }

  /** Returns the resident entries' total weight. */
  final long weight() {
    return weight;
  }

  final long ghostBytes() {
    return ghostBytes;
  }

  /** Returns the number of resident entries. */
  final int count() {
    return count;
  }

  /** Tells whether an entry is in one of this policy's queues, as a resident or a ghost. */
  final boolean holds(Entry entry) {
    return entry.queue != 0 && (entry.queue & SIDE) == side;
  }

  /** Tells whether something must go before this much weight can be added. */
  final boolean lacksRoomFor(long extra) {
    return extra > limit - weight;
  }

  final long capacity() {
    return settings.capacity();
  }

  final EntryQueue newQueue() {
    return listed(new EntryQueue(queues.size() + 1, keepsNotes()));
  }

  /** Makes a queue that hits reorder. It uses the entries' stamps, and they can have no notes. */
  final RecencyQueue newRecencyQueue() {
    return listed(new RecencyQueue(queues.size() + 1));
  }

  private <Q extends EntryQueue> Q listed(Q queue) {
    queues.add(queue);
    return queue;
  }

  /** Makes a queue that {@link #queueOf} must be overridden to find. */
  final EntryQueue newUnlistedQueue() {
    return new EntryQueue(UNLISTED | side, keepsNotes());
  }

  EntryQueue queueOf(Entry entry) {
    return queues.get((entry.queue & ~SIDE) - 1);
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
    if (!makesGhosts || victim.weight() > ghostLimit()) {
      evict(victim);
      return;
    }
    dequeue(victim);
    // Ghosts beyond a limit that has just been lowered are left to the retuning.
    long room = Math.max(ghostLimit(), ghosts.weight()) - victim.weight();
    while (ghosts.weight() > room) {
      forgetOldestGhost();
    }
    ghosts.add(victim);
    ghostBytes += victim.bytesAsGhost();
    host.evict(victim, true);
  }

  private void dequeue(Entry entry) {
    queueOf(entry).remove(entry);
    weight -= entry.weight();
    count--;
  }

  final void forgetOldestGhost() {
    Entry ghost = ghosts.oldest();
    remove(ghost);
    host.forget(ghost);
  }
}
