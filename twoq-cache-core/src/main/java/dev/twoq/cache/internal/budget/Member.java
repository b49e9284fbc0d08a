package dev.twoq.cache.internal.budget;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.CacheStats;
import dev.twoq.cache.internal.concurrent.HotCount;
import dev.twoq.cache.internal.policy.Hashes;
import dev.twoq.cache.internal.store.Allowance;
import dev.twoq.cache.internal.store.BudgetAccount;
import dev.twoq.cache.internal.store.Counters;
import dev.twoq.cache.internal.store.Removals;
import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One cache in a {@link Budget}: what it may hold, and what its misses cost. */
final class Member implements BudgetAccount {
  /** After so many more misses, a load's time counts half. */
  private static final double MISSES_REMEMBERED = 32;

  private static final int PART_FOR_ONE_ENTRY = 8;

  /** One small write stands for so many, which spares writers on other cores a cache miss each. */
  private static final int SMALL_WRITES_AT_ONCE = 16;

  final ReuseSampler sampler;

  /** What it may take from the others. Written under the budget's lock. */
  volatile long target;

  private final Budget budget;
  private final HotCount smallWrites = new HotCount();
  private volatile @Nullable Allowance allowance;

  /** The progress towards a round that it has yet to report. A race only delays that. */
  private long unreported;

  // The rest is for rounds, under the budget's lock.
  private CacheStats last = new Counters().read();
  private long newLookups;
  private final Activity activity = new Activity();
  private double loadNanos;
  private double misses;

  Member(Budget budget, ReuseSampler sampler) {
    this.budget = budget;
    this.sampler = sampler;
  }

  @Override
  public long total() {
    return budget.total();
  }

  @Override
  public TrafficObserver observer() {
    return sampler;
  }

  @Override
  public void beforeWrite(Allowance own, long weight, Removals removals) {
    if (!hasJoined()) {
      budget.join(this, own, removals);
      if (!hasJoined()) {
        return;
      }
    }
    if (!own.isSmall(weight)) {
      account(weight, 1, own, removals);
    } else if (isPicked(smallWrites.increment())) {
      account(weight, SMALL_WRITES_AT_ONCE, own, removals);
    }
    if (couldLend(own, weight) && own.needed() > own.bytes()) {
      budget.lend(this, weight, removals);
    }
  }

  /** Even steps could fall in with a pattern in the weights. */
  private static boolean isPicked(int write) {
    return Hashes.index(Hashes.mix(write), SMALL_WRITES_AT_ONCE) == 0;
  }

  private void account(long weight, int writes, Allowance own, Removals removals) {
    sampler.written(weight, writes, own.counters());
    int members = budget.roster.count();
    long made = unreported + writes * budget.pace.progressOf(weight, members);
    boolean report = budget.pace.isWorthReporting(made, members);
    unreported = report ? 0 : made;
    if (report && budget.pace.advance(made)) {
      budget.round(removals);
    }
  }

  @Override
  public boolean couldLend(Allowance own, long weight) {
    return budget.hasFree() || rightFor(weight) > own.bytes();
  }

  @Override
  public void hasRoomToSpare(long bytes) {
    budget.noteRoomToSpare(bytes);
  }

  @Override
  public void clockStarted(LongSupplier ticker) {
    budget.giveClock(sampler, ticker);
  }

  /** However little a cache saves, it may hold one entry that costs the others little. */
  long rightFor(long weight) {
    return weight > budget.evenShare() / PART_FOR_ONE_ENTRY
        ? target
        : Math.max(target, Allowance.neededFor(weight));
  }

  /** Gives the sampler about so many bytes, and returns all that this member takes. */
  long fitInto(long bytes) {
    return sampler.fitInto(bytes) + smallWrites.bytesOfCells();
  }

  void join(Allowance own) {
    allowance = own;
  }

  boolean hasJoined() {
    return allowance != null;
  }

  Allowance allowance() {
    return requireNonNull(allowance);
  }

  long held() {
    return allowance().bytes();
  }

  long excess() {
    return held() - target;
  }

  /** Reads the counters, and returns the writes since the last round. */
  long readCounters() {
    CacheStats now = allowance().counters().totals();
    CacheStats before = last;
    last = now;
    long newMisses = now.misses() - before.misses();
    newLookups = now.hits() - before.hits() + newMisses;
    double kept = Math.pow(0.5, (double) newMisses / MISSES_REMEMBERED);
    misses = misses * kept + (double) newMisses;
    loadNanos =
        loadNanos * kept + (double) (now.loadTime().toNanos() - before.loadTime().toNanos());
    return now.puts() - before.puts();
  }

  /** Returns the mean load time of its latest misses, or NaN if it has never timed a load. */
  double missCost() {
    return last.loadSuccesses() + last.loadFailures() == 0 || misses == 0
        ? Double.NaN
        : Math.max(1, loadNanos / misses);
  }

  /** Returns about how many entries it holds. */
  double entries() {
    return (double) allowance().used() / sampler.meanWeight();
  }

  /**
   * Ends a round, and returns the load time that it would save with more or less memory.
   *
   * @param kept the weight that all earlier traffic keeps
   */
  Curve curve(double kept, double missCost, long reach) {
    double fading = activity.endRound(newLookups, kept);
    if (activity.hasFallenQuiet()) {
      sampler.rouse();
    }
    return sampler.endRound(
        fading,
        newLookups,
        activity.lookups() * missCost,
        allowance().bytesPerWeight(),
        reach,
        allowance().counters());
  }
}
