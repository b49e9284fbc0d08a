package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.table.Node;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The clock, and the deadlines on a node. Time is counted from the cache's creation, so a ticker
 * may start anywhere and wrap; sums stop at {@link #NEVER}, 292 years on.
 *
 * <p>A cache that had no clock gets one with its first ttl, and time is then counted from there.
 * The nodes that it already holds are <b>undated</b>: they are no {@link TimedNode}s, and share one
 * deadline.
 */
public final class Timing {
  public static final long NEVER = Long.MAX_VALUE;

  private static final Duration LONGEST = Duration.ofNanos(NEVER);
  private static final long MAX_REFRESH_LEASE = TimeUnit.SECONDS.toNanos(30);
  private static final long MAX_IDLE_SLACK = TimeUnit.MILLISECONDS.toNanos(1);

  private final LongSupplier ticker;
  private final long origin;
  private final long timeToIdle;
  private final long refreshAfter;
  private final double jitter;

  // These change under the cache's lock.
  private volatile Ttl ttl;
  private volatile long undatedExpireAt;

  /** A ttl in the forms that are needed. */
  private record Ttl(@Nullable Duration given, long nanos, float onNode) {
    Ttl(@Nullable Duration given) {
      this(given, Timing.nanos(given), TimedNode.roundUp(Timing.nanos(given)));
    }
  }

  /** Whether the nodes are {@link RenewedNode}s. */
  private final boolean renews;

  /** How long an expired value is kept for failed loads; 0 if it is not. */
  final long grace;

  /** A hit that would move the idle deadline by less than this does not write to the node. */
  private final long idleSlack;

  public Timing(TimeSettings<?, ?> settings, LongSupplier ticker) {
    this.ticker = ticker;
    origin = ticker.getAsLong();
    timeToIdle = nanos(settings.timeToIdle());
    renews = settings.timeToIdle() != null || settings.refreshAfter() != null;
    idleSlack = Math.min(MAX_IDLE_SLACK, timeToIdle / 1024);
    grace = settings.staleIfError() == null ? 0 : nanos(settings.staleIfError());
    refreshAfter = nanos(settings.refreshAfter());
    jitter = settings.ttlJitter();
    ttl = new Ttl(settings.ttl());
    undatedExpireAt = nanos(settings.ttl());
  }

  public static long nanos(@Nullable Duration duration) {
    if (duration == null || duration.compareTo(LONGEST) >= 0) {
      return NEVER;
    }
    return duration.isNegative() ? 0 : duration.toNanos();
  }

  static long plus(long time, long duration) {
    long sum = time + duration;
    return sum < 0 ? NEVER : sum;
  }

  public long now() {
    return Math.max(0, ticker.getAsLong() - origin);
  }

  /** Tells whether expired values are kept for failed loads. */
  public boolean keepsStale() {
    return grace > 0;
  }

  /** Tells whether a node's value is live, or stale and still kept. */
  public boolean isKept(Node node, long now) {
    return plus(deadlineOf(node), grace) > now;
  }

  public Class<?> nodeClass() {
    return renews ? RenewedNode.class : TimedNode.class;
  }

  public @Nullable Duration ttl() {
    return ttl.given;
  }

  public long ttlNanos() {
    return ttl.nanos;
  }

  /** Sets the ttl of the writes to come, and may bring the undated nodes' deadline forward. */
  public void setTtl(@Nullable Duration next, long now) {
    ttl = new Ttl(next);
    undatedExpireAt = Math.min(undatedExpireAt, plus(now, nanos(next)));
  }

  /** Returns what to multiply one entry's times by. */
  public double drawJitter() {
    return jitter == 0 ? 1 : 1 - jitter * ThreadLocalRandom.current().nextDouble();
  }

  public static long scaled(long nanos, double scale) {
    return scale == 1 || nanos == NEVER ? nanos : (long) (nanos * scale);
  }

  /**
   * Makes the node for a value that is written now.
   *
   * @param followsTtl false if the lifetime is the entry's own, which no new ttl changes
   */
  public TimedNode newNode(
      Object key,
      int hash,
      Object value,
      long weight,
      long lifetime,
      boolean followsTtl,
      long freshFor,
      long now) {
    long end = plus(now, lifetime);
    float span = TimedNode.roundUp(end == NEVER ? NEVER : lifetime);
    long expiresAt = (long) span == NEVER ? NEVER - now : end;
    float signed = followsTtl ? span : -span;
    if (!renews) {
      return new TimedNode(key, hash, value, weight, signed, expiresAt);
    }
    RenewedNode node = new RenewedNode(key, hash, value, weight, signed, expiresAt);
    node.begin(plus(now, freshFor), plus(now, timeToIdle));
    return node;
  }

  public long deadlineOf(Node node) {
    return node instanceof TimedNode timed ? timed.deadline() : undatedExpireAt;
  }

  public boolean undatedHaveExpired(long now) {
    return undatedExpireAt <= now;
  }

  /** Returns -1 for an undated node. Needs the lock. */
  public long ageOf(Node node, long now) {
    return node instanceof TimedNode timed ? Math.max(0, now - timed.writtenAt()) : -1;
  }

  /** Returns -1 for a node that does not expire. Needs the lock. */
  public long timeLeftOf(Node node, long now) {
    long deadline = deadlineOf(node);
    return deadline == NEVER || (node instanceof TimedNode timed && !timed.hasDeadline())
        ? -1
        : deadline - now;
  }

  /** Tells whether a new node was made under an earlier ttl, and would outlive the present one. */
  public boolean outlivesTtl(Node fresh) {
    return !(fresh instanceof TimedNode timed) || timed.lifetime > ttl.onNode;
  }

  /** Returns such a node, or one in its place, as if it had been made under the present ttl. */
  public TimedNode underTtl(Node fresh, Object value, long now) {
    if (fresh instanceof TimedNode timed) {
      shorten(timed, ttl.nanos);
      return timed;
    }
    TimedNode dated =
        newNode(fresh.key, fresh.hash, value, fresh.weight(), ttl.nanos, true, NEVER, now);
    if (fresh.bytesAsGhost() > 0) {
      dated.setBytesAsGhost(fresh.bytesAsGhost());
    }
    return dated;
  }

  /**
   * Has a node expire at this age at the latest, unless its lifetime is its own. The caller must
   * hold the lock, and file the node anew.
   */
  public void shorten(TimedNode node, long limit) {
    if (node.lifetime > TimedNode.roundUp(limit)) {
      long lifetime = scaled(limit, drawJitter());
      long end = Math.min(node.expiresAt, plus(node.writtenAt(), lifetime));
      node.lifetime = TimedNode.roundUp(lifetime);
      node.expiresAt = end;
    }
  }

  public boolean isDueForRefresh(Node node, long now) {
    return renews && now >= ((RenewedNode) node).refreshAt;
  }

  /** Postpones the idle deadline of a node that was hit. */
  public void used(Node node, long now) {
    if (timeToIdle != NEVER) {
      long next = plus(now, timeToIdle);
      RenewedNode renewed = (RenewedNode) node;
      if (next - renewed.idleAt > idleSlack) {
        renewed.postponeIdle(next);
      }
    }
  }

  /**
   * Tells one caller that it should reload the value. The claim merely moves the refresh time on,
   * so a caller that fails or never returns leaves nothing to clean up.
   */
  public boolean claimRefresh(Node node, long now) {
    RenewedNode renewed = (RenewedNode) node;
    long due = renewed.refreshAt;
    return now >= due && renewed.moveRefresh(due, plus(now, refreshLease()));
  }

  /** Short enough for several attempts before the entry expires. */
  private long refreshLease() {
    long limit = ttl.nanos;
    // Under a ttl that has been cut so short, only entries with lifetimes of their own fall due.
    long untilExpiry = limit > refreshAfter ? limit - refreshAfter : NEVER;
    return Math.max(1, Math.min(MAX_REFRESH_LEASE, Math.min(refreshAfter, untilExpiry / 4)));
  }
}
