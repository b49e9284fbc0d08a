package dev.twoq.cache.internal.budget;

/**
 * How long entries wait for their next use, and from that what keeping them is worth. Not
 * thread-safe.
 *
 * <p>Each use or write of a key begins a wait. Keeping each entry for up to a time T hits at the
 * end of the waits no longer than T, and holds the entry's bytes for its wait or for T, whichever
 * is less. So each T gives a point of the curve, as in Denning's working set.
 */
final class ReuseTimes {
  private static final int STEPS_PER_DOUBLING = 2;
  private static final int BUCKETS = 26 * STEPS_PER_DOUBLING;

  /**
   * The part of the waits still open that is hoped to end in a hit, after as long again as has been
   * watched. Without it a dear entry would be gone before its first reuse was seen. As the watch
   * grows longer, the hope is worth less, and it ends once keeping all would take the whole reach,
   * as it does for any scan.
   */
  private static final double HOPE = 0.5;

  /**
   * A sample can have so much less than its share of the keys, and the curve then ends too soon.
   */
  private static final double SHORTFALL = 0.25;

  private static final double SHORTFALL_WORTH = 0.125;

  /** For each length of wait, the look-ups that ended one, and the bytes of all that ended. */
  private final float[] hits = new float[BUCKETS];

  private final float[] bytes = new float[BUCKETS];
  private double begun;
  private double waits;

  /** Begins so many waits, with this weight between them. */
  void begin(double weight, int count) {
    waits += count;
    begun += weight;
  }

  /** Ends a wait, which stands for so many look-ups that would hit; 0 if it ended another way. */
  void end(int length, double weight, int lookups) {
    int doublings = 31 - Integer.numberOfLeadingZeros(length | 1);
    int bucket =
        STEPS_PER_DOUBLING * doublings + (doublings == 0 ? 0 : (length >>> (doublings - 1)) & 1);
    if (bucket < BUCKETS) {
      hits[bucket] += (float) lookups;
      bytes[bucket] += (float) weight;
    }
  }

  private static double start(int bucket) {
    return Math.scalb(bucket % STEPS_PER_DOUBLING == 0 ? 1.0 : 1.5, bucket / STEPS_PER_DOUBLING);
  }

  /** Scales the bytes held, summed over time, by one factor and the hits by the other. */
  Curve curve(double bytesScale, double hitScale, double watched, long reach, double entryBytes) {
    Curve curve = new Curve(entryBytes);
    double waiting = begun;
    double held = 0;
    double hit = 0;
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      double end = start(bucket + 1);
      held += bytes[bucket] * (start(bucket) + end) / 2;
      waiting = Math.max(0, waiting - bytes[bucket]);
      hit += hits[bucket];
      curve.extendTo((held + waiting * end) * bytesScale, hit * hitScale);
    }
    curve.prolong(SHORTFALL, SHORTFALL_WORTH);
    double ifAllAreKept = (held + waiting * watched) * bytesScale;
    if (waiting > 0 && ifAllAreKept < (double) reach) {
      curve.extendTo(ifAllAreKept, (hit + HOPE * waits * waiting / begun) * hitScale);
    }
    return curve;
  }

  void fade(double kept) {
    begun *= kept;
    waits *= kept;
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      // What is all but gone goes, or one old reuse would keep its claim on memory for good.
      hits[bucket] = hits[bucket] < 1e-3 ? 0 : (float) (hits[bucket] * kept);
      bytes[bucket] = bytes[bucket] < 1e-3 ? 0 : (float) (bytes[bucket] * kept);
    }
  }
}
