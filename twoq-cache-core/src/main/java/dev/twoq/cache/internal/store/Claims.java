package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.table.KeyOrder;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The open {@link Claim}s by key. Only the claims themselves hold a key's record strongly, so
 * whatever a failure or a forgetful caller leaves here is harmless, and goes with the next
 * collection. All but {@link #mayExistFor} needs the lock.
 */
final class Claims {
  private static final int REAPS_PER_CLAIM = 8;

  /** What the claims on one key share. */
  static final class OfKey {
    final Node node;
    final long epoch;
    boolean closed;
    long made;
    long open;

    /** The order of the latest claim that has stored its result. */
    long stored;

    Claim.@Nullable Shared shared;
    volatile @Nullable Object winner;

    OfKey(Object key, int hash, long epoch, ReferenceQueue<OfKey> forgotten) {
      Link link = new Link(this, key, hash, forgotten);
      this.node = link.node;
      this.epoch = epoch;
    }
  }

  /** The value of a key's node. */
  private static final class Link extends WeakReference<OfKey> {
    final Node node;

    Link(OfKey claims, Object key, int hash, ReferenceQueue<OfKey> forgotten) {
      super(claims, forgotten);
      node = new Node(key, hash, this);
    }
  }

  private final Mutex lock;
  private final KeyOrder keyOrder;
  private volatile NodeTable table;
  private ReferenceQueue<OfKey> forgotten = new ReferenceQueue<>();

  /** Counts the times that all claims were cancelled at once. */
  private long epoch;

  Claims(Mutex lock, KeyOrder keyOrder) {
    this.lock = lock;
    this.keyOrder = keyOrder;
    table = new NodeTable(keyOrder);
  }

  /** Tells whether a write of this key must take the lock, to cancel a claim. */
  boolean mayExistFor(Object key, int hash) {
    return table.find(key, hash) != null;
  }

  @Nullable OfKey find(Object key, int hash) {
    assert lock.isHeldByCaller();
    Node node = table.find(key, hash);
    OfKey claims = node != null && node.value() instanceof Link link ? link.get() : null;
    if (node != null && (claims == null || claims.closed)) {
      table.remove(node);
      return null;
    }
    return claims;
  }

  /** Makes a claim, given what {@link #find} has just returned. */
  Claim make(Object key, int hash, @Nullable OfKey found, Claim.@Nullable Shared holder) {
    reap(REAPS_PER_CLAIM);
    OfKey claims = found == null ? new OfKey(key, hash, epoch, forgotten) : found;
    Claim claim = new Claim(claims, ++claims.made, holder);
    if (found == null) {
      table.add(claims.node);
    }
    claims.open++;
    claims.shared = holder == null ? claims.shared : holder;
    return claim;
  }

  /** Tells whether a claim still stands. If so, the earlier ones on its key no longer do. */
  boolean redeem(Claim claim) {
    assert lock.isHeldByCaller();
    OfKey claims = claim.key;
    if (claim.released || !stands(claims) || claim.order < claims.stored) {
      return false;
    }
    claims.stored = claim.order;
    return true;
  }

  void release(Claim claim) {
    assert lock.isHeldByCaller();
    OfKey claims = claim.key;
    if (!claim.released) {
      claim.released = true;
      claims.shared = claims.shared == claim.holder ? null : claims.shared;
      if (--claims.open == 0 && stands(claims)) {
        close(claims);
      }
    }
  }

  private boolean stands(OfKey claims) {
    return claims.epoch == epoch && !claims.closed;
  }

  /** Cancels the claims on a key, and returns them if there were any. */
  @Nullable OfKey cancel(Object key, int hash) {
    OfKey claims = find(key, hash);
    if (claims != null) {
      close(claims);
    }
    return claims;
  }

  void cancelAll() {
    assert lock.isHeldByCaller();
    NodeTable empty = new NodeTable(keyOrder);
    forgotten = new ReferenceQueue<>();
    table = empty;
    epoch++;
  }

  /** Drops up to so many keys whose claims were collected, and tells whether that was all. */
  boolean reap(int most) {
    for (int i = 0; i < most; i++) {
      if (!(forgotten.poll() instanceof Link link)) {
        return true;
      }
      table.remove(link.node);
    }
    return false;
  }

  int keys() {
    return table.count();
  }

  /** Marks first, so that no failure leaves claims that stand but cannot be found. */
  private void close(OfKey claims) {
    claims.closed = true;
    table.remove(claims.node);
  }
}
