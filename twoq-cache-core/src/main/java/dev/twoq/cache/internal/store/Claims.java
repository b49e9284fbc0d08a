package dev.twoq.cache.internal.store;

import static java.util.Objects.requireNonNull;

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

  /**
   * Bounds the claims that are held here, since some are never released. An open one is dropped for
   * want of a key only after this many later ones have ended.
   */
  private static final int HEIRS = 32;

  /** What the claims on one key share. */
  static final class OfKey {
    final long epoch;

    /** Its key is that of an open claim: a caller that is done may reuse its own. */
    @Nullable Node node;

    long filedUnder;
    boolean closed;
    long made;
    long open;

    /** The order of the latest claim that has stored its result. */
    long stored;

    /** The open claim that others may wait for. */
    @Nullable Claim shared;

    /** The latest of the other open claims, by their order; null until there are two. */
    @Nullable Claim @Nullable [] heirs;

    volatile @Nullable Object winner;

    OfKey(long epoch) {
      this.epoch = epoch;
    }

    @Nullable Claim heir() {
      Claim heir = shared;
      for (int i = 0; heir == null && heirs != null && i < HEIRS; i++) {
        heir = heirs[i];
      }
      return heir;
    }

    Claim.@Nullable Shared runningLoad() {
      Claim.Shared load = shared == null ? null : shared.holder;
      return load != null && load.isRunning() ? load : null;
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
    OfKey claims = found == null ? new OfKey(epoch) : found;
    Claim claim = new Claim(key, hash, claims, ++claims.made, holder);
    if (found == null) {
      fileUnder(claim);
    } else {
      claims.heirs = claims.heirs == null ? new Claim[HEIRS] : claims.heirs;
      claims.heirs[(int) (claim.order % HEIRS)] = claim;
    }
    claims.open++;
    claims.shared = holder == null ? claims.shared : claim;
    return claim;
  }

  private void fileUnder(Claim claim) {
    OfKey claims = claim.peers;
    Node before = claims.node;
    Node node = new Link(claims, claim.key, claim.hash, forgotten).node;
    table.add(node);
    claims.node = node;
    claims.filedUnder = claim.order;
    if (before != null) {
      table.remove(before);
    }
  }

  /** Tells whether a claim still stands. If so, the earlier ones on its key no longer do. */
  boolean redeem(Claim claim) {
    assert lock.isHeldByCaller();
    OfKey claims = claim.peers;
    if (claim.released || !stands(claims) || claim.order < claims.stored) {
      return false;
    }
    claims.stored = claim.order;
    return true;
  }

  void release(Claim claim) {
    assert lock.isHeldByCaller();
    OfKey claims = claim.peers;
    if (claim.released) {
      return;
    }
    claim.released = true;
    claims.open--;
    claims.shared = claims.shared == claim ? null : claims.shared;
    int place = (int) (claim.order % HEIRS);
    if (claims.heirs != null && claims.heirs[place] == claim) {
      claims.heirs[place] = null;
    }
    if (stands(claims) && (claims.open == 0 || claims.filedUnder == claim.order)) {
      Claim heir = claims.open == 0 ? null : claims.heir();
      if (heir == null) {
        close(claims);
      } else {
        fileUnder(heir);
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
    table.remove(requireNonNull(claims.node));
  }
}
