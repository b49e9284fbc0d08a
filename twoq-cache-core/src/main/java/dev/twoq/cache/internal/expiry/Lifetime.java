package dev.twoq.cache.internal.expiry;

/**
 * How long a value that is about to be written may live, in nanoseconds. The shortest part holds.
 *
 * @param followsTtl whether the cache's ttl applies
 * @param own what the expiry function or nullTtl gives it, before any jitter
 * @param limit what is left of its life in another cache
 */
public record Lifetime(boolean followsTtl, long own, long limit) {
  public static final Lifetime BY_TTL = new Lifetime(true, Timing.NEVER, Timing.NEVER);

  /** Returns a lifetime that takes the place of the ttl. */
  public static Lifetime of(long nanos) {
    return new Lifetime(false, nanos, Timing.NEVER);
  }

  public Lifetime within(long nanos) {
    return nanos >= limit ? this : new Lifetime(followsTtl, own, Math.max(0, nanos));
  }

  /** Returns its length under a ttl, before any jitter and without the limit. */
  public long under(long ttl) {
    return followsTtl ? Math.min(own, ttl) : own;
  }

  boolean isOnlyTheTtl() {
    return followsTtl && own == Timing.NEVER && limit == Timing.NEVER;
  }
}
