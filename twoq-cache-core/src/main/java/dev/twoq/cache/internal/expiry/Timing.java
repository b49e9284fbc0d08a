package dev.twoq.cache.internal.expiry;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The clock, and the deadlines on a node. Time is counted from the cache's creation, so a ticker
 * may start anywhere and wrap; sums stop at {@link #NEVER}, 292 years on.
 */
public final class Timing {
  public static final long NEVER = Long.MAX_VALUE;

  private static final Duration LONGEST = Duration.ofNanos(NEVER);
  private static final long MAX_REFRESH_LEASE = TimeUnit.SECONDS.toNanos(30);
  private static final long MAX_IDLE_SLACK = TimeUnit.MILLISECONDS.toNanos(1);

  private final LongSupplier ticker;
  private final long origin;
  private final long timeToIdle;
  private final long refreshLease;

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
    // Short enough for several attempts before the entry expires.
    long refreshAfter = nanos(settings.refreshAfter());
    long untilExpiry = nanos(settings.ttl()) - refreshAfter;
    refreshLease =
        Math.max(1, Math.min(MAX_REFRESH_LEASE, Math.min(refreshAfter, untilExpiry / 4)));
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
  public boolean isKept(TimedNode node, long now) {
    return plus(node.deadline(), grace) > now;
  }

  public Class<?> nodeClass() {
    return renews ? RenewedNode.class : TimedNode.class;
  }

  /** Makes the node for a value that is written now. */
  public TimedNode newNode(
      Object key, int hash, Object value, long weight, long lifetime, long freshFor, long now) {
    long goodFor = Math.min(lifetime, freshFor);
    if (!renews) {
      return new TimedNode(key, hash, value, weight, goodFor, plus(now, lifetime));
    }
    RenewedNode node = new RenewedNode(key, hash, value, weight, goodFor, plus(now, lifetime));
    node.begin(plus(now, freshFor), plus(now, timeToIdle));
    return node;
  }

  public boolean isDueForRefresh(TimedNode node, long now) {
    return renews && now >= ((RenewedNode) node).refreshAt;
  }

  /** Postpones the idle deadline of a node that was hit. */
  public void used(TimedNode node, long now) {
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
  public boolean claimRefresh(TimedNode node, long now) {
    RenewedNode renewed = (RenewedNode) node;
    long due = renewed.refreshAt;
    return now >= due && renewed.moveRefresh(due, plus(now, refreshLease));
  }
}
