package dev.twoq.cache.internal.store;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/**
 * Writes that depend on what a key holds. The caller reads the key, decides outside the lock, and
 * commits. A commit takes effect only if the key still holds what was read.
 *
 * <p>Each method that takes {@link Removals} leaves it to the caller to report them.
 */
public final class ConditionalWrites {
  /** What a key held at one moment. */
  public static final class Seen {
    private final Object key;
    private final int hash;
    private final long time;

    /** Null if the key had no live value. */
    private final @Nullable Object stored;

    private final @Nullable Node node;
    private final @Nullable Claim claim;

    private Seen(Contents contents, Object key, int hash, long time, @Nullable Claim claim) {
      this.key = key;
      this.hash = hash;
      this.time = time;
      this.claim = claim;
      node = contents.find(key, hash);
      stored = contents.liveValue(node, time);
    }

    /** Returns the value as the user gave it, or null for none or a cached null. */
    public @Nullable Object value() {
      return Values.fromStored(stored);
    }

    /** Returns the value of the {@code putIfAbsent} that has cancelled its claim, if one has. */
    public @Nullable Object winner() {
      return claim == null ? null : Values.fromStored(claim.winner());
    }
  }

  private final Store store;

  public ConditionalWrites(Store store) {
    this.store = store;
  }

  public Removals newRemovals() {
    return store.journal.forOneCall();
  }

  /** Reads without the lock, for a caller that can start again if its commit fails. */
  public Seen read(Object key, int hash) {
    return new Seen(store.contents, key, hash, store.now(), null);
  }

  /**
   * Reads for a caller that cannot start again. No load of the key is stored until it commits or
   * abandons, and it must do one of the two.
   */
  public Seen readAndClaim(Object key, int hash, Removals removals) {
    long now = store.now();
    return store.onKey(
        hash,
        null,
        null,
        removals,
        contents -> new Seen(contents, key, hash, now, store.claims.makeExclusive(key, hash)));
  }

  /**
   * Stores a value, or removes the entry if there is none to store, and tells whether it did. It
   * cancels the key's claims in any case.
   */
  public boolean commit(Seen seen, @Nullable Write write, Removals removals) {
    long now = store.now();
    Node fresh = write == null ? null : store.newNode(seen.key, seen.hash, write, now);
    boolean done =
        store.onKey(
            seen.hash,
            fresh,
            null,
            removals,
            contents -> {
              Node found = contents.table.find(seen.key, seen.hash);
              boolean unchanged = isUnchanged(contents, found, seen);
              store.claims.cancel(seen.key, seen.hash);
              return unchanged && set(contents, found, seen, fresh, now);
            });
    if (done && write == null) {
      store.adviseOfRemoval(seen.hash);
    } else if (done && write != null) {
      store.adviseOfWrite(seen.hash, write);
    }
    return done;
  }

  /** Cancels the key's claims, and leaves its entry as it is. */
  public void abandon(Seen seen, Removals removals) {
    store.onKey(
        seen.hash,
        null,
        null,
        removals,
        contents -> store.claims.cancel(seen.key, seen.hash) != null);
  }

  /**
   * Where there was a value, its node shows any write or removal. The claim would be too strict
   * there, since {@code removeIf} cancels the claims of keys that it leaves alone. Where there was
   * none, only the claim shows a removal.
   */
  private boolean isUnchanged(Contents contents, @Nullable Node found, Seen seen) {
    if (contents.liveValue(found, seen.time) != seen.stored) {
      return false;
    }
    return seen.value() != null
        ? found == seen.node
        : seen.claim == null || !store.claims.isCancelled(seen.claim);
  }

  /** Returns false if an update that takes no lock has come first. */
  private boolean set(
      Contents contents, @Nullable Node found, Seen seen, @Nullable Node fresh, long now) {
    if (found == null || seen.stored == null) {
      if (fresh != null) {
        contents.write(fresh, found, null, now);
      } else if (found != null) {
        contents.remove(found, now);
      }
      return true;
    }
    if (fresh == null) {
      return contents.removeIfHolds(found, seen.stored, seen.time);
    }
    if (store.updatesWithoutLock(contents)) {
      return contents.replaceIfHolds(found, seen.stored, requireNonNull(fresh.value()));
    }
    if (!store.weighted && !Timing.isDated(found)) {
      // An update without the lock may have begun before the cache had a clock.
      return contents.replaceUndatedIfHolds(found, seen.stored, fresh, seen.time);
    }
    // The value was live when it was read, so it is replaced even if its time has run out since.
    contents.write(fresh, found, null, seen.time);
    return true;
  }
}
