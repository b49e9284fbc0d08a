package dev.twoq.jcache.internal.store;

import dev.twoq.jcache.internal.store.StoredEntry.Timed;
import dev.twoq.jcache.internal.support.Warnings;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Turns an {@link ExpiryPolicy}'s answers into deadlines, in nanoseconds since the cache was made.
 *
 * <p>The core learns an entry's lifetime only when the entry is written. So a hit that extends the
 * lifetime has to write the entry again, which is called a renewal. A renewal asks for a little
 * more time than is needed, so that the hits after it need none.
 */
public final class Lifetimes {
  private static final long NEVER = Long.MAX_VALUE;

  /** A renewal adds the lifetime divided by this. */
  private static final long SLACK_DIVISOR = 64;

  private static final List<ExpiryPolicy> ETERNAL =
      List.of(
          new EternalExpiryPolicy(),
          new CreatedExpiryPolicy(Duration.ETERNAL),
          new ModifiedExpiryPolicy(Duration.ETERNAL),
          new AccessedExpiryPolicy(Duration.ETERNAL),
          new TouchedExpiryPolicy(Duration.ETERNAL));

  private final String cacheName;
  private final ExpiryPolicy policy;
  private final boolean eternal;
  private final LongSupplier clock;
  private long origin;
  private volatile boolean warned;

  public Lifetimes(String cacheName, ExpiryPolicy policy, LongSupplier clock) {
    this.cacheName = cacheName;
    this.policy = policy;
    this.clock = clock;
    eternal = ETERNAL.stream().anyMatch(known -> known.equals(policy));
  }

  /** Call it once the core cache exists, since the clock is only then sure to be the core's. */
  void start() {
    origin = eternal ? 0 : clock.getAsLong();
  }

  boolean isEternal() {
    return eternal;
  }

  /** Makes the entry that replaces {@code old}. Returns null if it would expire at once. */
  @Nullable StoredEntry newEntry(Object value, int generation, @Nullable StoredEntry old) {
    if (eternal) {
      return new StoredEntry(value, generation);
    }
    Duration life =
        ask(old == null ? ExpiryPolicy::getExpiryForCreation : ExpiryPolicy::getExpiryForUpdate);
    if (life == null) {
      return new Timed(value, generation, old instanceof Timed timed ? timed.deadline : NEVER);
    }
    return life.isZero() ? null : new Timed(value, generation, plus(now(), nanos(life)));
  }

  /** Moves the deadline of an entry that was read, and tells whether it now needs a renewal. */
  boolean noteAccess(Timed entry) {
    Duration life = ask(ExpiryPolicy::getExpiryForAccess);
    if (life == null) {
      return false;
    }
    long nanos = nanos(life);
    long deadline = plus(now(), nanos);
    entry.deadline = deadline;
    long slack = entry.releaseAt - deadline;
    return nanos == 0 || slack < 0 || slack > nanos / SLACK_DIVISOR;
  }

  /** Sets the time of release for an entry that is about to be renewed. */
  void prepareRenewal(Timed entry) {
    long deadline = entry.deadline;
    entry.releaseAt = plus(deadline, Math.max(0, deadline - now()) / SLACK_DIVISOR);
  }

  boolean hasExpired(StoredEntry entry) {
    return entry instanceof Timed timed && timed.deadline != NEVER && timed.deadline <= now();
  }

  /** Returns how long the core is to keep an entry, or null to leave that to its {@code ttl}. */
  java.time.@Nullable Duration untilRelease(Object entry) {
    return entry instanceof Timed timed && timed.releaseAt != NEVER
        ? java.time.Duration.ofNanos(timed.releaseAt - now())
        : null;
  }

  /** If the policy fails, nobody knows how long the entry is good for, so it expires. */
  private @Nullable Duration ask(Function<ExpiryPolicy, Duration> question) {
    try {
      return question.apply(policy);
    } catch (RuntimeException failure) {
      if (!warned) {
        warned = true;
        Warnings.log(
            "The expiry policy of cache '%s' failed. Whenever it does, the entry expires at once"
                .formatted(cacheName),
            failure);
      }
      return Duration.ZERO;
    }
  }

  private long now() {
    return Math.max(0, clock.getAsLong() - origin);
  }

  private static long nanos(Duration life) {
    return life.isEternal() ? NEVER : life.getTimeUnit().toNanos(life.getDurationAmount());
  }

  private static long plus(long time, long nanos) {
    return nanos > NEVER - time ? NEVER : time + nanos;
  }
}
