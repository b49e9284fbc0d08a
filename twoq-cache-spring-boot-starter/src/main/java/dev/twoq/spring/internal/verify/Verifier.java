package dev.twoq.spring.internal.verify;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.content.Fingerprint;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.findings.Origin;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Chooses which of one cache's hits are verified, and keeps what they have shown. */
public final class Verifier {
  private static final double NANOS_PER_SECOND = 1e9;

  public final Staleness staleness = new Staleness();

  final String cache;
  final Findings findings;
  final EntryRecords records;
  final Engine<Object, Object> engine;

  /**
   * Arguments, and pairs of methods, that have differed between calls whose results were the same.
   */
  final Set<Object> harmlessDifferences = ConcurrentHashMap.newKeySet();

  /** By id and call, the results that differed from their hits where no second run was possible. */
  final Map<List<Object>, Fingerprint> unconfirmed = new ConcurrentHashMap<>();

  private final int threshold;
  private final long nanosPerRun;

  /**
   * The time at which the runs so far are paid for. It may lie a second in the past, which allows a
   * burst.
   */
  private final AtomicLong paidUntil;

  /** Takes the share of hits to verify, and the most runs a second. */
  public Verifier(
      String cache, TwoQCache<Object, Object> core, double share, int limit, Findings findings) {
    this.cache = cache;
    this.findings = findings;
    records = new EntryRecords(core);
    engine = Engine.of(core);
    threshold = (int) (share * Integer.MAX_VALUE);
    nanosPerRun = (long) (NANOS_PER_SECOND / limit);
    paidUntil = new AtomicLong();
    reset();
  }

  /** Forgets what verified hits have shown, and allows a full burst of runs. */
  public void reset() {
    staleness.reset();
    harmlessDifferences.clear();
    unconfirmed.clear();
    paidUntil.set(engine.nanoTime() - (long) NANOS_PER_SECOND);
  }

  /** Tells whether to verify this call, should it hit. */
  public boolean samples() {
    return ThreadLocalRandom.current().nextInt() >>> 1 <= threshold
        && engine.nanoTime() - paidUntil.get() >= nanosPerRun;
  }

  /** Takes one run from the limit, if there is one left. */
  public boolean admit() {
    long now = engine.nanoTime();
    long paid = paidUntil.get();
    return now - paid >= nanosPerRun
        && paidUntil.compareAndSet(
            paid, now - Math.min(now - paid, (long) NANOS_PER_SECOND) + nanosPerRun);
  }

  /** Counts a run that is made whether or not there is one left. Later hits make up for it. */
  public void charge() {
    paidUntil.addAndGet(nanosPerRun);
  }

  /**
   * Hears of a value before any caller can change it.
   *
   * @param origin null unless the value is the result of a miss
   * @param uncommitted if a writing transaction stores it, tells whether that is still open
   */
  public void stored(
      Object id,
      @Nullable Object value,
      @Nullable Origin origin,
      @Nullable BooleanSupplier uncommitted) {
    records.put(
        id,
        EntryRecords.Entry.of(
            value,
            engine.nanoTime(),
            origin == null ? null : records.loadOf(origin),
            null,
            uncommitted));
  }

  void record(
      Object id,
      @Nullable Object value,
      EntryRecords.@Nullable Load load,
      EntryRecords.@Nullable Entry replaced) {
    records.put(id, EntryRecords.Entry.of(value, engine.nanoTime(), load, replaced, null));
  }
}
