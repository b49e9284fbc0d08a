package dev.twoq.cache.internal.policy;

import dev.twoq.cache.Tuning;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cache's policy, as the store sees it. It applies new settings in small steps, between which
 * entries may come and go; while the policy itself changes, two of them share the entries.
 */
public final class Ranking {
  /** The policy that takes new entries. */
  private Policy policy;

  /** The policy that is handing its entries over, and its queues that may still have some. */
  private @Nullable Policy leaving;

  private final Deque<EntryQueue> leavingQueues = new ArrayDeque<>(0);

  private PolicySettings settled;
  private @Nullable Retuning retuning;

  /** The last change that was asked for. It answers for what the refitting after it evicts. */
  private @Nullable Retuning asked;

  /** One change of settings. */
  public static final class Retuning {
    private final PolicySettings goal;
    private final @Nullable QueueWalk unproven;
    private long evicted;
    private boolean done;

    private Retuning(PolicySettings goal, @Nullable QueueWalk unproven) {
      this.goal = goal;
      this.unproven = unproven;
    }

    public long evicted() {
      return evicted;
    }

    public boolean isDone() {
      return done;
    }
  }

  public Ranking(PolicyHost host, PolicySettings settings) {
    policy = Policy.create(host, settings);
    settled = settings;
  }

  /** Returns the settings that were last applied in full. */
  public PolicySettings settings() {
    return settled;
  }

  /** Returns the weight above which an entry can never fit. */
  public long capacity() {
    return policy.capacity();
  }

  public long weight() {
    return policy.weight() + (leaving == null ? 0 : leaving.weight());
  }

  public int count() {
    return policy.count() + (leaving == null ? 0 : leaving.count());
  }

  /** Tells whether something must go before this much weight can be added. */
  public boolean lacksRoomFor(long extra) {
    return leaving == null ? policy.lacksRoomFor(extra) : extra > capacity() - weight();
  }

  /** Tells whether {@link #hit} must be called in order. If not, a mark on the entry is enough. */
  public boolean needsOrderedHits() {
    return policy.needsOrderedHits();
  }

  public void hit(Entry entry) {
    if (holderOf(entry) == policy) {
      policy.hit(entry);
    } else {
      entry.markHit();
    }
  }

  /** Takes in a new entry, and perhaps evicts it at once. The ghost is its key's earlier entry. */
  public void insert(Entry entry, @Nullable Entry ghost) {
    if (leaving != null) {
      evictUntilRoomFor(entry.weight());
    }
    policy.insert(entry, ghost != null && policy.holds(ghost) ? ghost : null);
  }

  /** Forgets an entry or a ghost that the host is dropping for reasons of its own. */
  public void remove(Entry entry) {
    holderOf(entry).remove(entry);
  }

  /** Accounts for a change that has just been made to an entry's weight. It evicts nothing. */
  public void reweighed(Entry entry, long change) {
    holderOf(entry).reweighed(entry, change);
  }

  public void evictUntilRoomFor(long extra) {
    while (lacksRoomFor(extra)) {
      if (leaving == null || policy.count() > 0) {
        policy.evictOne();
      } else {
        leaving.evict(nextToLeave());
      }
    }
  }

  /** Takes in an entry of a ranking that has been dropped. Call {@link #endSalvage} afterwards. */
  public void salvage(Entry entry) {
    policy.takeOver(entry, entry.wasHit() || entry.uses() > 0);
  }

  public void endSalvage() {
    while (isOverCapacity()) {
      policy.evictOne();
    }
    policy.tightenLimit();
  }

  /** Begins a change of settings, which {@link #step} carries out. None may be under way. */
  public Retuning retune(PolicySettings goal) {
    boolean samePolicy = goal.policy() == settled.policy();
    // The present policy evicts what no longer fits, since it knows best which entries are cold.
    policy.beginRetuning(samePolicy ? goal : settled.with(Tuning.keep().withSize(goal.capacity())));
    if (!samePolicy) {
      policy.stopMakingGhosts();
    }
    retuning = new Retuning(goal, samePolicy ? null : new QueueWalk(policy, policy.residents()));
    asked = retuning;
    return retuning;
  }

  /** Like {@link #retune}, for a capacity that follows the room in memory. */
  public void refit(long capacity) {
    PolicySettings goal = settled.withCapacity(capacity);
    policy.beginRetuning(goal);
    retuning = new Retuning(goal, null);
  }

  /** Returns the bytes of the ghosts, and of the policy's records on so many nodes. */
  public long ownBytes(long nodes, int referenceBytes) {
    return policy.ghostBytes() + policy.ownBytes(nodes, referenceBytes);
  }

  public boolean isRetuning() {
    return retuning != null;
  }

  public boolean isOverCapacity() {
    return weight() > capacity();
  }

  /** Takes the change of settings that is under way one entry further. */
  public void step() {
    Retuning change = retuning;
    if (change == null) {
      return;
    }
    if (leaving != null) {
      handOverOne(leaving, change);
    } else if (!policy.rebalanceOne()) {
      shrinkByOne(change);
    }
  }

  private void shrinkByOne(Retuning change) {
    boolean samePolicy = change.goal.policy() == settled.policy();
    if (isOverCapacity()) {
      int before = count();
      // A policy that is being replaced has no reason to keep a share for its newcomers.
      Entry entry = change.unproven == null ? null : change.unproven.next();
      if (entry == null) {
        policy.evictOne();
      } else if (!policy.isProven(entry)) {
        policy.evict(entry);
      }
      (asked == null ? change : asked).evicted += before - count();
    } else if (policy.ghosts.weight() > (samePolicy ? policy.ghostLimit() : 0)) {
      policy.forgetOldestGhost();
    } else if (samePolicy) {
      policy.endRetuning();
      finish(change);
    } else {
      leaving = policy;
      leavingQueues.addAll(policy.residents());
      policy = policy.successor(change.goal);
    }
    policy.tightenLimit();
  }

  private void handOverOne(Policy from, Retuning change) {
    if (from.count() == 0) {
      leaving = null;
      leavingQueues.clear();
      finish(change);
      return;
    }
    Entry entry = nextToLeave();
    boolean proven = from.isProven(entry);
    from.remove(entry);
    policy.takeOver(entry, proven);
  }

  private void finish(Retuning change) {
    settled = change.goal;
    change.done = true;
    retuning = null;
  }

  private Entry nextToLeave() {
    while (leavingQueues.element().isEmpty()) {
      leavingQueues.remove();
    }
    return leavingQueues.element().oldest();
  }

  private Policy holderOf(Entry entry) {
    return leaving != null && leaving.holds(entry) ? leaving : policy;
  }

  // The rest describes one policy, so no change of settings may be under way.

  /** Starts a walk through the entries, the best-protected queue first. */
  public QueueWalk walk() {
    List<EntryQueue> queues = new ArrayList<>(policy.residents());
    Collections.reverse(queues);
    return new QueueWalk(policy, queues);
  }

  public String queueNameOf(Entry entry) {
    return policy.queueNameOf(entry);
  }

  public Occupancy describe() {
    Occupancy occupancy = new Occupancy();
    policy.describe(occupancy);
    return occupancy;
  }

  /** Returns the queues of resident entries, the least protected first. */
  public List<EntryQueue> residents() {
    return policy.residents();
  }

  /** Returns the ghosts that keep their key. */
  public EntryQueue ghosts() {
    return policy.ghosts;
  }
}
