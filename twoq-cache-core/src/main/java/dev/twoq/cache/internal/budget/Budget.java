package dev.twoq.cache.internal.budget;

import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.sizing.Sizer;
import dev.twoq.cache.internal.store.Allowance;
import dev.twoq.cache.internal.store.BudgetAccount;
import dev.twoq.cache.internal.store.MemoryBound;
import dev.twoq.cache.internal.store.Removals;
import dev.twoq.cache.internal.store.Warnings;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands one amount of memory out to its members.
 *
 * <p>Each has an allowance, which it holds now, and a target, which the {@link Planner} sets after
 * every so many writes. Memory moves only when a write needs it. Any member may take what is free.
 * One below its target may also take from one above, which evicts first; so the allowances never
 * add up to more than the budget.
 *
 * <p>The writers do this work, under a lock that is taken before any cache's and never after. No
 * listener runs under it.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Only the holder of the lock writes them.
public final class Budget {
  public static final long LEAST = 64 << 10;

  private static final long SMALLEST_STEP = 512;
  private static final long LARGEST_STEP = 64 << 10;

  /** The most that is evicted in one hold of the lock: about a millisecond of small entries. */
  private static final long MOST_RECLAIMED = 256 << 10;

  final Pace pace;
  final Roster roster;

  private final Sizer sizer = new Sizer();
  private final Mutex lock = new Mutex();
  private final Mutex.Step<Member, Removals, Boolean> transfer =
      new Mutex.Step<>() {
        @Override
        public Boolean run(Member member, Removals removals, long weight) {
          return transferTo(member, weight, removals);
        }
      };

  private volatile long total;
  private volatile long free;
  private volatile boolean roomToSpare;
  private boolean saidFull;

  public Budget(long total) {
    this.total = total;
    free = total;
    pace = new Pace(total);
    roster = new Roster(total);
  }

  public long total() {
    return total;
  }

  /**
   * Changes the total, and returns once the members fit. If it has become too small for all that
   * have joined, they stay, and keep what little fits.
   */
  public void resize(long next) {
    Removals removals = Removals.forAnyCaches();
    try {
      lock.call(
          new Supplier<Boolean>() {
            @Override
            public Boolean get() {
              total = next;
              pace.resize(next);
              roster.resize(next);
              List<Member> members = roster.members();
              long available = Math.max(1, roster.fitSamplers(members));
              Roster.trimTargets(members, available);
              balance(members, available, removals);
              return true;
            }
          });
    } finally {
      removals.report();
    }
  }

  void giveClock(ReuseSampler sampler, LongSupplier ticker) {
    lock.call(
        new Supplier<Boolean>() {
          @Override
          public Boolean get() {
            sampler.useClock(ticker);
            return true;
          }
        });
  }

  /**
   * Returns the bound for one more cache, which joins with its first write.
   *
   * @param ticker its clock, if its entries expire
   */
  public MemoryBound newBound(@Nullable LongSupplier ticker) {
    BudgetAccount member = new Member(this, new ReuseSampler(ticker));
    return new MemoryBound(sizer, member);
  }

  /** Tells whether memory may be had with no eviction. */
  boolean hasFree() {
    return free >= SMALLEST_STEP || roomToSpare;
  }

  void noteRoomToSpare(long bytes) {
    if (!roomToSpare && bytes > 2 * step()) {
      roomToSpare = true;
    }
  }

  long evenShare() {
    return total / roster.count();
  }

  /** Plans again. */
  void round(Removals removals) {
    lock.call(
        new Supplier<Boolean>() {
          @Override
          public Boolean get() {
            List<Member> members = roster.members();
            long available = roster.fitSamplers(members);
            Planner.plan(members, available);
            Roster.trimTargets(members, available);
            takeBackUnused(members, removals);
            balance(members, available, removals);
            return true;
          }
        });
  }

  /** Takes a member in, unless there are too many; it then keeps nothing, and may ask again. */
  void join(Member member, Allowance allowance, Removals removals) {
    boolean tooMany =
        lock.call(
            new Supplier<Boolean>() {
              @Override
              public Boolean get() {
                boolean untold =
                    !member.hasJoined() && !admit(member, allowance, removals) && !saidFull;
                saidFull |= untold;
                return untold;
              }
            });
    if (tooMany) {
      Warnings.log(
          "A memory budget of "
              + (total >> 10)
              + "KB has room for "
              + total / Roster.LEAST_PER_MEMBER
              + " caches, at 8KB each. Those beyond that keep nothing");
    }
  }

  private boolean admit(Member member, Allowance allowance, Removals removals) {
    List<Member> members = roster.members();
    if (roster.isFull(members)) {
      return false;
    }
    balance(members, roster.admit(member, allowance, members), removals);
    return true;
  }

  /** Raises a member's allowance so that an entry fits, as far as it has a right to that. */
  void lend(Member member, long weight, Removals removals) {
    boolean more = lock.call(false, transfer, member, removals, weight);
    while (more) {
      more = lock.call(true, transfer, member, removals, weight);
    }
  }

  /** Tells whether there is more to transfer. */
  private boolean transferTo(Member member, long weight, Removals removals) {
    Allowance allowance = member.allowance();
    long lacking = allowance.needed() - allowance.bytes();
    if (lacking <= 0) {
      return false;
    }
    long wanted = Math.max(lacking, step());
    if (free < wanted && roomToSpare) {
      takeBackUnused(roster.members(), removals);
    }
    long right = member.rightFor(weight);
    if (Allowance.neededFor(weight) > Math.max(right, allowance.bytes() + free)) {
      return false;
    }
    long due = Math.min(wanted, right - allowance.bytes());
    long portion = Math.min(due, Math.max(0, free) + MOST_RECLAIMED);
    if (free < portion) {
      reclaim(roster.members(), member, portion, right > member.target, removals);
    }
    long given = Math.max(0, Math.min(wanted, free));
    free -= given;
    allowance.grow(given);
    return given == portion && portion < due;
  }

  /**
   * Frees memory until so much is free, from whoever is furthest above its target.
   *
   * @param anyway whether to go on once nobody is, with the largest
   */
  private void reclaim(
      List<Member> members, @Nullable Member spared, long goal, boolean anyway, Removals removals) {
    while (free < goal) {
      Member furthest = null;
      Member largest = null;
      for (Member member : members) {
        if (member != spared) {
          furthest = furthest == null || member.excess() > furthest.excess() ? member : furthest;
          largest = largest == null || member.held() > largest.held() ? member : largest;
        }
      }
      if (furthest != null && furthest.excess() > 0) {
        takeFrom(furthest, Math.min(goal - free, furthest.excess()), removals);
      } else if (anyway && largest != null && largest.held() > 0) {
        takeFrom(largest, Math.min(goal - free, largest.held()), removals);
      } else {
        return;
      }
    }
  }

  /** If this fails the bytes are lost to all, until the next round counts again. */
  private void takeFrom(Member member, long bytes, Removals removals) {
    member.allowance().shrink(bytes, removals);
    free += bytes;
  }

  private long step() {
    return Math.max(SMALLEST_STEP, Math.min(LARGEST_STEP, evenShare() / 64));
  }

  private void takeBackUnused(List<Member> members, Removals removals) {
    for (Member member : members) {
      long unused = member.held() - member.allowance().needed();
      if (unused > Math.max(2 * step(), member.held() / 16)) {
        takeFrom(member, unused - step(), removals);
      }
    }
    // Last, since a nearly empty cache says so again as it shrinks. A round finds what this misses.
    roomToSpare = false;
  }

  /**
   * Counts what is free, and makes up for it if the controller has grown into the members' room.
   */
  private void balance(List<Member> members, long available, Removals removals) {
    long left = available;
    for (Member member : members) {
      left -= member.held();
    }
    free = left;
    reclaim(members, null, 0, true, removals);
  }
}
