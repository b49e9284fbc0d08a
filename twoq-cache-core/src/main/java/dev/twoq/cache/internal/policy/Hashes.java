package dev.twoq.cache.internal.policy;

/** Derives independent-looking bits from a 32-bit hash. */
public final class Hashes {
  private Hashes() {}

  /** Scrambles all bits, with the finaliser of SplitMix64. */
  public static long mix(long value) {
    long bits = (value + 0x9E3779B97F4A7C15L) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }

  /** Maps the upper half of mixed bits evenly onto {@code 0..length-1}. */
  public static int index(long mixed, int length) {
    return (int) (((mixed >>> 32) * length) >>> 32);
  }
}
