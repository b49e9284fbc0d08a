package dev.twoq.cache.internal.store;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.internal.expiry.TimedNode;
import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.sizing.Layout;
import dev.twoq.cache.internal.sizing.Sizer;
import dev.twoq.cache.internal.table.WeightedNode;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that a cache may take, and the capacity that this leaves its policy.
 *
 * <p>An entry's weight is its key, value and node. Beside those the cache has its table, its ghosts
 * and whatever the policy keeps, so the capacity follows the room that they leave. It stays a
 * margin below that room, and so need not change with each write.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // One thread at a time changes the bytes.
public final class Allowance {
  private static final int MARGINS = 1024;
  private static final long LEAST_CAPACITY = 128;

  /** At least what one more entry adds beside its weight. */
  private static final long BESIDE_AN_ENTRY = 256;

  /** A table is between three eighths and three quarters full. */
  private static final int BUCKETS_PER_NODE = 2;

  final Sizer sizer;
  final @Nullable Lender lender;
  final long nodeBytes;

  private final Store store;
  private final int reference;
  private volatile long bytes;

  /** What the writes that are under way will add. */
  final AtomicLong reserved = new AtomicLong();

  private volatile boolean saidTooLarge;

  private long advised;

  Allowance(Store store, MemoryBound bound, long capacity, boolean timed) {
    this.store = store;
    sizer = bound.sizer();
    lender = bound.lender();
    Layout layout = sizer.layout();
    reference = layout.reference();
    nodeBytes = layout.instance(timed ? TimedNode.class : WeightedNode.class);
    bytes = lender == null ? capacity : 0;
  }

  public long bytes() {
    return bytes;
  }

  /** Returns the bytes that the cache took at the end of its last change. */
  public long used() {
    return store.contents.bytes;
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
    if (lender != null && spare > bytes / 4) {
      lender.hasRoomToSpare(spare);
    }
  }

  /** Says once that an entry is above the whole bound, since its method then runs on every call. */
  void checkFits(long weight, @Nullable Object value) {
    long most = lender == null ? bytes : lender.total();
    if (weight > most && value != null && !saidTooLarge) {
      saidTooLarge = true;
      Warnings.log(
          "A "
              + value.getClass().getTypeName()
              + " is not cached, because it takes about "
              + weight
              + " bytes and max-memory is "
              + most);
    }
  }

  /** Returns the bytes that the cache takes for each byte of its entries' weight. */
  public double bytesPerWeight() {
    return store.contents.bytesPerWeight;
  }

  public Counters counters() {
    return store.counters;
  }

  /** Returns the allowance under which so many bytes fit with no eviction. */
  public static long neededFor(long used) {
    long sum = used + BESIDE_AN_ENTRY;
    return sum + sum / (MARGINS / 2 - 1);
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
    if (lender != null) {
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
    if (lender == null || Math.abs(now - advised) > now / 4) {
      advised = now;
    }
    return advised;
  }

  /** Returns the bytes beside the entries' weight, given the nodes in the table. */
  long overhead(Ranking ranking, long nodes) {
    return nodes * BUCKETS_PER_NODE * reference + ranking.ownBytes(nodes, reference);
  }

  /**
   * For an entry that would fit but for the others' overhead, returns a capacity at which that is
   * small enough. Returns 0 for one that can never fit.
   */
  long capacityBeside(long weight) {
    long spare = bytes - neededFor(weight);
    return spare < 0 ? 0 : Math.max(LEAST_CAPACITY, spare / 4);
  }

  /** Returns the capacity that the policy should have, which as a rule is the one it has. */
  long capacityFor(Ranking ranking, long nodes) {
    long allowed = bytes;
    long margin = allowed / MARGINS;
    long overhead = overhead(ranking, nodes);
    long room = allowed - overhead;
    long capacity = ranking.capacity();
    if (capacity <= room && capacity >= room - 2 * margin) {
      return capacity;
    }
    long weight = ranking.weight();
    if (weight > room) {
      // The overhead goes down with the entries.
      room =
          Math.min(
              weight - 1,
              (long) ((double) allowed * (double) weight / (double) (weight + overhead)));
    }
    return Math.max(LEAST_CAPACITY, room - margin);
  }
}
