package dev.twoq.cache.internal.claims;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.table.KeyOrder;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The open {@link Claim}s by key. Only the claims themselves hold a key's record strongly, so
 * whatever a failure or a forgetful caller leaves here is harmless, and goes with the next
 * collection. All but {@link #mayExistFor}, {@link #isAlone} and {@link #makeAlone} needs the lock.
 */
public final class Claims {
  private static final int REAPS_PER_CLAIM = 8;

  /**
   * Bounds the claims that are held here, since some are never released. An open one is dropped for
   * want of a key only after this many later ones have ended.
   */
  private static final int HEIRS = 32;

  /** What the claims on one key share. */
  public static final class OfKey {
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

    public volatile @Nullable Object winner;

    @Nullable Claim heir() {
      Claim heir = shared;
      for (int i = 0; heir == null && heirs != null && i < HEIRS; i++) {
        heir = heirs[i];
      }
      return heir;
    }

    public Claim.@Nullable Shared runningLoad() {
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

  private volatile LoneClaims lone = new LoneClaims();

  public Claims(Mutex lock, KeyOrder keyOrder) {
    this.lock = lock;
    this.keyOrder = keyOrder;
    table = new NodeTable(keyOrder);
  }

  /** Tells whether a write of this key must take the lock, to cancel a claim. */
  public boolean mayExistFor(Object key, int hash) {
    // In the order in which a claim moves.
    return lone.withHash(hash) != null || table.find(key, hash) != null;
  }

  /** Tells whether a claim stands, and is the only one on its key. */
  @SuppressWarnings("ReferenceEquality")
  public boolean isAlone(Claim claim) {
    return lone.withHash(claim.hash) == claim
        && !claim.released
        && claim.peers == null
        && table.find(claim.key, claim.hash) == null;
  }

  /** Lets others wait for a claim if it is the only one on its key, and tells whether it is. */
  public boolean shareIfAlone(Claim claim, Claim.Shared holder) {
    assert lock.isHeldByCaller();
    boolean alone = isAlone(claim);
    if (alone) {
      claim.holder = holder;
    }
    return alone;
  }

  /** Makes a claim without the lock, or returns null. */
  public @Nullable Claim makeAlone(Object key, int hash) {
    return lone.seat(key, hash);
  }

  /** Returns all the claims on a key, and so takes a lone one into the table. */
  public @Nullable OfKey find(Object key, int hash) {
    OfKey claims = filed(key, hash);
    Claim seated = lone.withHash(hash);
    if (seated == null || !(seated.key == key || key.equals(seated.key))) {
      return claims;
    }
    // Either of these is left by a step that failed before it gave up the seat.
    if (seated.peers == null && !seated.released) {
      claims = join(seated, claims);
    }
    lone.unseat(seated);
    return claims;
  }

  private @Nullable OfKey filed(Object key, int hash) {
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
  public Claim make(Object key, int hash, @Nullable OfKey found, Claim.@Nullable Shared holder) {
    Claim claim = new Claim(key, hash, holder, lone);
    join(claim, found);
    return claim;
  }

  /**
   * Makes a claim that shuts out all the others on its key. It cancels the earlier ones, and later
   * ones cannot be redeemed. Only cancelling the key's claims ends it.
   */
  public Claim makeExclusive(Object key, int hash) {
    cancel(key, hash);
    Claim claim = new Claim(key, hash, null, lone);
    join(claim, null).stored = Long.MAX_VALUE;
    return claim;
  }

  public boolean isCancelled(Claim claim) {
    return claim.era != lone || (claim.peers != null && claim.peers.closed);
  }

  private OfKey join(Claim claim, @Nullable OfKey found) {
    reap(REAPS_PER_CLAIM);
    OfKey claims = found == null ? new OfKey() : found;
    claim.order = ++claims.made;
    if (found == null) {
      fileUnder(claim, claims);
    } else {
      claims.heirs = claims.heirs == null ? new Claim[HEIRS] : claims.heirs;
      claims.heirs[(int) (claim.order % HEIRS)] = claim;
    }
    claim.peers = claims;
    claims.open++;
    claims.shared = claim.holder == null ? claims.shared : claim;
    return claims;
  }

  private void fileUnder(Claim claim, OfKey claims) {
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
  public boolean redeem(Claim claim) {
    assert lock.isHeldByCaller();
    if (claim.released || claim.era != lone) {
      return false;
    }
    OfKey claims = claim.peers;
    if (claims == null) {
      OfKey earlier = filed(claim.key, claim.hash);
      if (earlier == null) {
        return true;
      }
      claims = join(claim, earlier);
    }
    if (claims.closed || claim.order < claims.stored) {
      return false;
    }
    claims.stored = claim.order;
    return true;
  }

  public void release(Claim claim) {
    assert lock.isHeldByCaller();
    if (claim.released) {
      return;
    }
    claim.released = true;
    claim.era.unseat(claim);
    OfKey claims = claim.peers;
    if (claims == null) {
      reap(REAPS_PER_CLAIM);
      return;
    }
    claims.open--;
    claims.shared = claims.shared == claim ? null : claims.shared;
    int place = (int) (claim.order % HEIRS);
    if (claims.heirs != null && claims.heirs[place] == claim) {
      claims.heirs[place] = null;
    }
    boolean stands = claim.era == lone && !claims.closed;
    if (stands && (claims.open == 0 || claims.filedUnder == claim.order)) {
      Claim heir = claims.open == 0 ? null : claims.heir();
      if (heir == null) {
        close(claims);
      } else {
        fileUnder(heir, claims);
      }
    }
  }

  /** Cancels the claims on a key, and returns them if there were any. */
  public @Nullable OfKey cancel(Object key, int hash) {
    OfKey claims = find(key, hash);
    if (claims != null) {
      close(claims);
    }
    return claims;
  }

  public void cancelIf(Predicate<Object> test) {
    List<Node> keys = lone.keys();
    table.forEach(keys::add);
    for (Node each : keys) {
      if (test.test(each.key)) {
        cancel(each.key, each.hash);
      }
    }
  }

  public void cancelAll() {
    assert lock.isHeldByCaller();
    NodeTable empty = new NodeTable(keyOrder);
    LoneClaims noneSeated = new LoneClaims();
    forgotten = new ReferenceQueue<>();
    table = empty;
    lone = noneSeated;
  }

  /** Drops up to so many keys whose claims were collected, and tells whether that was all. */
  public boolean reap(int most) {
    for (int i = 0; i < most; i++) {
      if (!(forgotten.poll() instanceof Link link)) {
        return true;
      }
      table.remove(link.node);
    }
    return false;
  }

  public int keys() {
    return table.count() + lone.count();
  }

  /** Marks first, so that no failure leaves claims that stand but cannot be found. */
  private void close(OfKey claims) {
    claims.closed = true;
    table.remove(requireNonNull(claims.node));
  }
}
