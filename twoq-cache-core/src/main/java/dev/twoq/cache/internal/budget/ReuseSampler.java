package dev.twoq.cache.internal.budget;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.store.Allowance;
import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Times the reuse of a sample of one cache's keys, whether or not the cache still holds them. Its
 * clock counts the sampled events. The sample is every key at first, and is halved while its keys
 * do not fit.
 *
 * <p>Writes pay for its work, and with nothing left to spend it rests. So a cache that only hits is
 * not slowed, and one that begins to miss is soon measured again. An event that meets another
 * thread's is dropped.
 */
final class ReuseSampler extends TrafficObserver {
  private static final VarHandle BUSY =
      Handles.field(MethodHandles.lookup(), "busy", boolean.class);

  private static final long NAP = 10_000;
  private static final int FEWEST_KEYS = 64;
  private static final int MOST_KEYS = 1 << 13;

  /** A member's bytes beside its keys, with wide references. */
  private static final long FIXED_BYTES = 1280;

  private static final int EVENTS_PER_WRITE = 16;
  private static final int MOST_SAVED_PER_KEY = 16;
  private static final int MOST_HALVINGS = 24;

  /** Expiry is kept in units of 2^24 nanoseconds, or 17 ms, and for up to 200 days. */
  private static final int TIME_SHIFT = 24;

  private static final int LONGEST_LIFE = 1 << 30;

  /** The keys that it follows take so many times the reach, since many of them never return. */
  private static final double COVER = 2;

  private static final double ENTRY_MARGIN = 1.05;

  private enum Event {
    HIT,
    MISS,
    WRITE,
    REMOVAL
  }

  private volatile @Nullable LongSupplier ticker;

  /** The keys that hash below this are watched. */
  private volatile long threshold;

  private volatile boolean busy;

  // Any writer changes these two. A lost update costs a little accuracy.
  private float meanWeight;
  private int credit;

  // The rest belongs to the thread that has set busy.
  private final ReuseTimes times = new ReuseTimes();
  private LastUses keys;
  private int halvings;
  private long clock;
  private double elapsed;
  private double lookupsSeen;
  private long restingSince = -1;
  private long lookupsMissed;

  ReuseSampler(@Nullable LongSupplier ticker) {
    this.ticker = ticker;
    setAsleep(true);
    keys = new LastUses(FEWEST_KEYS, ticker != null);
    credit = MOST_SAVED_PER_KEY * FEWEST_KEYS;
  }

  @Override
  protected boolean samples(int hash) {
    return Integer.toUnsignedLong((hash ^ (hash >>> 15)) * 0x2C1B3C6D + 0x3C6EF372) < threshold;
  }

  @Override
  public void hit(int hash, long weight, long lifetime, Totals totals) {
    // How much of its life the entry has left is not known.
    take(Event.HIT, hash, weight, lifetime / 2, totals);
  }

  @Override
  public void miss(int hash, Totals totals) {
    take(Event.MISS, hash, 0, 0, totals);
  }

  @Override
  public void write(int hash, long weight, long lifetime) {
    take(Event.WRITE, hash, weight, lifetime, null);
  }

  @Override
  public void remove(int hash) {
    take(Event.REMOVAL, hash, 0, 0, null);
  }

  @Override
  public void clear() {
    enter();
    try {
      keys.clear();
    } finally {
      busy = false;
    }
  }

  /** Takes expiry into account from now on, and forgets its keys. Needs the budget's lock. */
  void useClock(LongSupplier source) {
    LastUses timed = new LastUses(keys.capacity(), true);
    enter();
    keys = timed;
    ticker = source;
    busy = false;
  }

  private boolean tryEnter() {
    return !busy && BUSY.compareAndSet(this, false, true);
  }

  /** No holder runs for long, nor runs any user's code. */
  private void enter() {
    while (!tryEnter()) {
      LockSupport.parkNanos(NAP);
    }
  }

  private void take(Event event, int hash, long weight, long lifetime, @Nullable Totals totals) {
    LongSupplier source = ticker;
    int time = source == null ? 0 : (int) (source.getAsLong() >> TIME_SHIFT);
    if (!tryEnter()) {
      return;
    }
    try {
      record(event, hash, weight, time, (int) Math.min(LONGEST_LIFE, lifetime >> TIME_SHIFT));
      if (--credit < 0 && totals != null && restingSince < 0) {
        restingSince = totals.hits() + totals.misses();
        setAsleep(true);
      }
    } finally {
      busy = false;
    }
  }

  /** A miss ends a wait, and it is the write after it that begins the next. */
  private void record(Event event, int hash, long weight, int time, int life) {
    int standsFor = 1 << halvings;
    int now = (int) ++clock;
    elapsed++;
    int slot = keys.find(hash);
    boolean known = slot != LastUses.ABSENT;
    boolean expired = known && ticker != null && keys.hasExpired(slot, time);
    if (known) {
      boolean hits = event == Event.HIT || (event == Event.MISS && !expired);
      times.end(keys.age(slot, now), keys.weight(slot) * standsFor, hits ? standsFor : 0);
    }
    if (event == Event.HIT || event == Event.WRITE) {
      slot = known ? slot : keys.add(hash, now);
      keys.use(slot, now, weight);
      times.begin(keys.weight(slot) * standsFor, standsFor);
      if (ticker != null && (!known || expired || event == Event.WRITE)) {
        keys.expireAt(slot, time + life);
      }
    } else if (known) {
      keys.remove(slot);
    }
  }

  /** Hears of so many writes of about this weight, sampled or not. */
  void written(long weight, int writes, Totals totals) {
    float step = ((float) weight - meanWeight) * (float) writes / 64;
    meanWeight = meanWeight == 0 ? (float) weight : meanWeight + step;
    earn(writes * EVENTS_PER_WRITE);
    if (isAsleep() && isRested() && tryEnter()) {
      try {
        wake(totals.hits() + totals.misses());
      } finally {
        busy = false;
      }
    }
  }

  /** Ends a rest with this round, since the traffic has changed and the curve no longer holds. */
  void rouse() {
    earn(MOST_SAVED_PER_KEY * keys.capacity());
  }

  private void earn(int events) {
    credit = Math.min(MOST_SAVED_PER_KEY * keys.capacity(), credit + events);
  }

  /** It works in shifts that are long enough to see keys return. */
  private boolean isRested() {
    return credit >= MOST_SAVED_PER_KEY / 4 * keys.capacity();
  }

  private void wake(long lookups) {
    lookupsMissed += restingSince < 0 ? 0 : lookups - restingSince;
    restingSince = -1;
    threshold = 1L << (32 - halvings);
    setAsleep(false);
  }

  double meanWeight() {
    return Math.max(1, meanWeight);
  }

  /** Returns the allowance that one entry needs, with a margin since the weights may vary. */
  long entryBytes() {
    return Allowance.neededFor((long) (meanWeight() * ENTRY_MARGIN));
  }

  /** Returns the bytes of a set of keys so small that the sample may well have none of them. */
  long blindSpot() {
    return halvings == 0 ? 0 : (long) (4 * meanWeight() * (1 << halvings));
  }

  /** Takes a size of about so many bytes, and returns the bytes that it has. */
  long fitInto(long bytes) {
    int bytesPerKey = LastUses.bytesPerKey(ticker != null);
    int wanted = (int) Math.max(FEWEST_KEYS, Math.min(MOST_KEYS, bytes / bytesPerKey));
    // A new table has forgotten all keys, so a small difference is left.
    if (wanted > 2 * keys.capacity() || wanted < keys.capacity() / 2) {
      LastUses next = new LastUses(wanted, ticker != null);
      enter();
      keys = next;
      credit = MOST_SAVED_PER_KEY * wanted;
      busy = false;
    }
    return FIXED_BYTES + (long) bytesPerKey * keys.capacity();
  }

  /**
   * Returns the curve, and then lets all that has been seen fade.
   *
   * @param lookups those since the last round
   * @param worth what it would save if every look-up hit
   * @param reach the bytes up to which the curve is wanted
   */
  Curve endRound(
      double kept, long lookups, double worth, double bytesPerWeight, long reach, Totals totals) {
    long all = totals.hits() + totals.misses();
    enter();
    try {
      boolean resting = restingSince >= 0;
      long seen = Math.max(0, lookups - lookupsMissed - (resting ? all - restingSince : 0));
      lookupsSeen += (double) seen;
      lookupsMissed = 0;
      restingSince = resting ? all : -1;
      Curve curve =
          times.curve(
              bytesPerWeight / Math.max(1, elapsed),
              worth / Math.max(1, lookupsSeen),
              (double) clock,
              reach,
              (double) entryBytes());
      // A cache that was idle, or not watched, keeps its curve.
      double fading = lookups == 0 ? 1 : Math.pow(kept, (double) seen / (double) lookups);
      times.fade(fading);
      elapsed *= fading;
      lookupsSeen *= fading;
      fitSample(reach);
      earn(keys.capacity() / 8);
      if (!resting || isRested()) {
        wake(all);
      }
      return curve;
    } finally {
      busy = false;
    }
  }

  private void fitSample(long reach) {
    double covered = meanWeight() * keys.capacity() * (1 << halvings);
    if (covered < COVER * reach && halvings < MOST_HALVINGS && keys.hasOverflowed()) {
      halvings++;
    } else if (covered > 4.0 * COVER * reach && halvings > 0) {
      halvings--;
    }
  }
}
