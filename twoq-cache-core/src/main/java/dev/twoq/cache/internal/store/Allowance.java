package dev.twoq.cache.internal.store;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.sizing.Sizer;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.WeightedNode;
import dev.twoq.cache.internal.tags.TagBytes;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The bytes that a cache may take: a bound of its own, or what a budget has lent it. */
@SuppressWarnings("NonAtomicVolatileUpdate") // One thread at a time changes the bytes.
public final class Allowance {
  /** At least what one more entry adds beside its weight. */
  private static final long BESIDE_AN_ENTRY = 256;

  final Sizer sizer;
  final @Nullable BudgetAccount account;
  volatile long nodeBytes;
  final TagBytes tagBytes;

  private final Store store;
  private volatile long bytes;

  /** What the writes that are under way will add. */
  private final AtomicLong reserved = new AtomicLong();

  private volatile boolean saidTooLarge;

  private long advised;

  Allowance(Store store, MemoryBound bound, long capacity, @Nullable Timing timing) {
    this.store = store;
    sizer = bound.sizer();
    account = bound.account();
    tagBytes = new TagBytes(sizer);
    nodeBytes =
        sizer.layout().instance(timing == null ? WeightedNode.class : timing.weightedNodeClass());
    bytes = account == null ? capacity : 0;
  }

  /** Hears that the cache, which had no clock, has one for the nodes to come. */
  void clockStarted(Timing timing, LongSupplier ticker) {
    nodeBytes = sizer.layout().instance(timing.weightedNodeClass());
    if (account != null) {
      account.clockStarted(ticker);
    }
  }

  public long bytes() {
    return bytes;
  }

  /** Returns the bytes that the cache took at the end of its last change. */
  public long used() {
    return requireNonNull(store.contents.limiter).bytes;
  }

  /** Returns the allowance under which the writes that are under way evict nothing. */
  public long needed() {
    // A write adds to what is used before it gives up what it reserved.
    long coming = reserved.get();
    return neededFor(used() + coming);
  }

  /** Hears what the cache takes after a change. */
  void noteUsed(long used) {
    long spare = bytes - neededFor(used + reserved.get());
    if (account != null && spare > bytes / 4) {
      account.hasRoomToSpare(spare);
    }
  }

  /**
   * Returns the weight to give an entry: its own, or more than the whole bound if it leaves no room
   * for the rest. That is said once, since its method then runs on every call.
   */
  long checkFits(long weight, @Nullable Object value) {
    long most = account == null ? bytes : account.total();
    if (neededFor(weight) <= most) {
      return weight;
    }
    if (value != null && !saidTooLarge) {
      saidTooLarge = true;
      Warnings.log(
          "A "
              + value.getClass().getTypeName()
              + " is not cached, because it takes about "
              + neededFor(weight)
              + " bytes and max-memory is "
              + most);
    }
    return Math.max(weight, most + 1);
  }

  /** Returns the bytes that the cache takes for each byte of its entries' weight. */
  public double bytesPerWeight() {
    return requireNonNull(store.contents.limiter).bytesPerWeight;
  }

  public Counters counters() {
    return store.counters;
  }

  /** Returns the allowance under which so many bytes fit with no eviction. */
  public static long neededFor(long used) {
    long sum = used + BESIDE_AN_ENTRY;
    return sum + sum / (MemoryLimiter.MARGINS / 2 - 1);
  }

  /** Raises it. This and {@link #shrink} need the budget's lock. */
  public void grow(long more) {
    bytes += more;
  }

  /** Lowers it, and returns once the cache fits. The caller must report the removals. */
  public void shrink(long less, Removals removals) {
    bytes -= less;
    new Upkeep(store).settle(removals);
  }

  /** Throws unless the user may give the cache this bound. */
  void checkResize(long next) {
    if (account != null) {
      throw new InvalidSettingException(
          "size", next, "this cache takes its size from the memory budget that it shares");
    }
    MemoryBound.check("size", next, MemoryBound.LEAST);
  }

  void resize(long next) {
    bytes = next;
  }

  /** Follows the allowance in coarse steps, since the advisor starts afresh at each. */
  long asAdvised() {
    long now = Math.max(1, bytes);
    if (account == null || Math.abs(now - advised) > now / 4) {
      advised = now;
    }
    return advised;
  }

  /** Tells whether one such entry is too little to matter. */
  public boolean isSmall(long weight) {
    return weight <= bytes / MemoryLimiter.MARGINS;
  }

  boolean mayBorrowFor(long weight) {
    return account != null && (!isSmall(weight) || account.couldLend(this, weight));
  }

  /**
   * Notes what a write of at most so many bytes will add, so that writers who meet borrow enough
   * for them all.
   */
  long reserveFor(Node fresh, long most) {
    if (!mayBorrowFor(most)) {
      return 0;
    }
    Node old = store.contents.table.find(fresh.key, fresh.hash);
    long growth = Math.max(0, most - (old != null && old.isAlive() ? old.weight() : 0));
    reserved.addAndGet(growth);
    return growth;
  }

  void borrowFor(long most, Removals removals) {
    if (account != null) {
      account.beforeWrite(this, most, removals);
    }
  }

  /** Takes what {@link #reserveFor} returned, once the write has ended. */
  void release(long growth) {
    if (growth > 0) {
      reserved.addAndGet(-growth);
    }
  }
}
