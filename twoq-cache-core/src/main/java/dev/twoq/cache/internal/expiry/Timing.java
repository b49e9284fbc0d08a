package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.table.Node;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The clock, and the deadlines of a node. Time is counted from the cache's creation, so a ticker
 * may start anywhere and wrap; sums stop at {@link #NEVER}, 292 years on.
 *
 * <p>A node holds the time of its write and not the ttl, so a new ttl applies to all nodes at once.
 *
 * <p>A cache that had no clock gets one with its first ttl, and time is then counted from there.
 * The nodes that it already holds are <b>undated</b>, and count as written at that moment.
 */
public final class Timing {
  public static final long NEVER = Long.MAX_VALUE;
  private static final Duration LONGEST = Duration.ofNanos(NEVER);
  private static final long MAX_REFRESH_LEASE = TimeUnit.SECONDS.toNanos(30);
  private static final long MAX_IDLE_SLACK = TimeUnit.MILLISECONDS.toNanos(1);

  /**
   * A ttl, and what keeps it from bringing back the values that a shorter one has expired.
   *
   * @param expiredUpTo the time of the last write that may have expired before a ttl was raised
   * @param shortest the ttl of those writes: the shortest that has applied to them
   */
  private record Ttl(@Nullable Duration given, long nanos, long expiredUpTo, long shortest) {}

  private final LongSupplier ticker;
  private final long origin;
  private final long timeToIdle;
  private final long refreshAfter;
  private final double jitter;

  /** It changes under the cache's lock. */
  private volatile Ttl ttl;

  /** Whether the nodes are {@link RenewedNode}s. */
  private final boolean renews;

  /** Whether no setting gives an entry a time of its own. */
  private final boolean hasOnlyTtl;

  /** How long an expired value is kept for failed loads; 0 if it is not. */
  final long grace;

  /** A hit that would move the idle deadline by less than this does not write to the node. */
  private final long idleSlack;

  public Timing(TimeSettings<?, ?> settings, LongSupplier ticker) {
    this.ticker = ticker;
    origin = ticker.getAsLong();
    timeToIdle = nanos(settings.timeToIdle());
    renews = settings.timeToIdle() != null || settings.refreshAfter() != null;
    hasOnlyTtl = !renews && settings.nullTtl() == null && settings.expiry() == null;
    idleSlack = Math.min(MAX_IDLE_SLACK, timeToIdle / 1024);
    grace = settings.staleIfError() == null ? 0 : nanos(settings.staleIfError());
    refreshAfter = nanos(settings.refreshAfter());
    jitter = settings.ttlJitter();
    ttl = new Ttl(settings.ttl(), nanos(settings.ttl()), -1, nanos(settings.ttl()));
  }

  public static long nanos(@Nullable Duration duration) {
    if (duration == null || duration.compareTo(LONGEST) >= 0) {
      return NEVER;
    }
    return duration.isNegative() ? 0 : duration.toNanos();
  }

  private static long plus(long time, long duration) {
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

  /** Returns the class of the nodes in a cache that has weights. */
  public Class<?> weightedNodeClass() {
    return renews ? RenewedNode.class : TimedNode.class;
  }

  public @Nullable Duration ttl() {
    return ttl.given;
  }

  public long ttlNanos() {
    return ttl.nanos;
  }

  /** Takes null for none. Needs the lock. */
  public void setTtl(@Nullable Duration next, long now) {
    Ttl old = ttl;
    long nanos = nanos(next);
    long expiredUpTo = nanos > old.nanos ? now - scaled(old.nanos, 1 - jitter) : -1;
    // An earlier, shorter ttl matters only while values that it has expired may still be kept.
    boolean matters = old.expiredUpTo >= 0 && plus(plus(old.expiredUpTo, old.nanos), grace) > now;
    long shortest = Math.min(matters ? old.shortest : old.nanos, nanos);
    ttl = new Ttl(next, nanos, Math.max(old.expiredUpTo, expiredUpTo), shortest);
  }

  /**
   * Returns one entry's share of a time, which is less than all of it if there is jitter. The share
   * follows from the key and the write, so the node need not keep it.
   */
  private long jittered(long nanos, int hash, long writtenAt) {
    if (jitter == 0) {
      return nanos;
    }
    long bits = (writtenAt + origin + hash) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    return scaled(nanos, 1 - jitter * ((double) (bits >>> 11) * 0x1p-53));
  }

  private static long scaled(long nanos, double scale) {
    return scale == 1 || nanos == NEVER ? nanos : (long) (nanos * scale);
  }

  /**
   * Makes the node for a value that is written now.
   *
   * @param weight 0 in a cache that has no weights
   */
  public Node newNode(Object key, int hash, Object value, long weight, Lifetime life, long now) {
    if (hasOnlyTtl && weight == 0 && life.isOnlyTheTtl()) {
      return new TtlNode(key, hash, value, now);
    }
    long written = life.followsTtl() ? now : ~now;
    long expiresAt = plus(now, Math.min(jittered(life.own(), hash, now), life.limit()));
    if (!renews) {
      return new TimedNode(key, hash, value, Math.max(1, weight), written, expiresAt);
    }
    RenewedNode node = new RenewedNode(key, hash, value, Math.max(1, weight), written, expiresAt);
    node.begin(plus(now, jittered(refreshAfter, hash, now)), plus(now, timeToIdle));
    return node;
  }

  public static boolean isDated(Node node) {
    return node instanceof TtlNode || node instanceof TimedNode;
  }

  /** Returns the time from which the node's value is expired. */
  public long deadlineOf(Node node) {
    if (node instanceof TtlNode plain) {
      return endByTtl(node, plain.writtenAt);
    }
    return node instanceof RenewedNode renewed
        ? Math.min(endOfLife(node), renewed.idleAt)
        : endOfLife(node);
  }

  /** Returns the deadline without the time to idle. */
  private long endOfLife(Node node) {
    if (!(node instanceof TimedNode timed)) {
      return endByTtl(node, writtenAt(node));
    }
    long written = timed.written;
    return written < 0 ? timed.expiresAt : Math.min(timed.expiresAt, endByTtl(node, written));
  }

  private long endByTtl(Node node, long writtenAt) {
    Ttl present = ttl;
    long nanos = writtenAt > present.expiredUpTo ? present.nanos : present.shortest;
    return plus(writtenAt, jittered(nanos, node.hash, writtenAt));
  }

  private static long writtenAt(Node node) {
    if (node instanceof TimedNode timed) {
      long written = timed.written;
      return written < 0 ? ~written : written;
    }
    return node instanceof TtlNode plain ? plain.writtenAt : 0;
  }

  /** Returns -1 for an undated node. */
  public long ageOf(Node node, long now) {
    return isDated(node) ? Math.max(0, now - writtenAt(node)) : -1;
  }

  /** Returns -1 for a node that does not expire. */
  public long timeLeftOf(Node node, long now) {
    long deadline = deadlineOf(node);
    return deadline == NEVER ? -1 : deadline - now;
  }

  /** Returns how long a value has from its write until it expires or is due for refresh. */
  public long goodFor(Node node) {
    long end =
        Math.min(endOfLife(node), node instanceof RenewedNode renewed ? renewed.refreshAt : NEVER);
    return end == NEVER ? NEVER : Math.max(0, end - writtenAt(node));
  }

  /** The same for a value that is about to be written, before any jitter. */
  public long goodFor(Lifetime life) {
    return Math.min(Math.min(life.under(ttl.nanos), life.limit()), refreshAfter);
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
