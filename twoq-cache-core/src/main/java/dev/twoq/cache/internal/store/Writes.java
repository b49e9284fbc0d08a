package dev.twoq.cache.internal.store;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.internal.claims.Claims;
import dev.twoq.cache.internal.expiry.Lifetime;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/** The writes and removals of one key. Each cancels the key's claims. */
public final class Writes {
  private final Store store;

  public Writes(Store store) {
    this.store = store;
  }

  /** Replaces a live value without the lock, if nothing else has to change with it. */
  public boolean tryUpdate(Object key, int hash, Object value) {
    Contents contents = store.contents;
    boolean plain = store.updatesWithoutLock(contents) && !store.tagged;
    Node node = plain ? contents.table.find(key, hash) : null;
    if (node != null && Timing.isDated(node)) {
      // The cache has been given a ttl meanwhile.
      return false;
    }
    // A claim made after this check is for a load that starts later, and so is the newer.
    if (node == null || !node.isAlive() || store.claims.mayExistFor(key, hash)) {
      return false;
    }
    Object old = node.replaceIfAlive(value);
    if (old == null) {
      return false;
    }
    try {
      store.used(contents, node);
      store.counters.updatesWithoutLock.increment();
      store.adviseOfWrite(hash, 1, Lifetime.BY_TTL);
    } finally {
      if (old != value) {
        store.journal.report(node.key, old, RemovalCause.REPLACED);
      }
    }
    return true;
  }

  public void put(Object key, int hash, Write write) {
    store.adviseOfWrite(hash, write);
    long now = store.now();
    store.put(store.newNode(key, hash, write, now), now);
  }

  /** Returns the stored value that was there, or null if there was none. */
  public @Nullable Object putIfAbsent(Object key, int hash, Write write) {
    long now = store.now();
    Node fresh = store.newNode(key, hash, write, now);
    Contents seen = store.contents;
    // A write that will store nothing must not take room from other caches.
    boolean inVain =
        store.allowance != null && seen.liveValue(seen.table.find(key, hash), now) != null;
    Object present =
        store.<@Nullable Object>onKey(
            hash,
            inVain ? null : fresh,
            null,
            contents -> {
              Node found = contents.table.find(key, hash);
              Object live = contents.liveValue(found, now);
              if (live == null) {
                Claims.OfKey overtaken = store.claims.cancel(key, hash);
                contents.write(fresh, found, null, now);
                if (overtaken != null) {
                  overtaken.winner = write.value();
                }
              }
              return live;
            });
    if (present == null) {
      store.adviseOfWrite(hash, write);
    }
    return present;
  }

  /** Tells whether the key had a live value or a claim. */
  public boolean remove(Object key, int hash) {
    store.adviseOfRemoval(hash);
    long now = store.now();
    return store.onKey(
        hash,
        contents -> {
          Node found = contents.table.find(key, hash);
          boolean claimed = store.claims.cancel(key, hash) != null;
          return (found != null && contents.remove(found, now)) || claimed;
        });
  }

  public void cancelClaims(Object key, int hash) {
    store.onKey(hash, contents -> store.claims.cancel(key, hash) != null);
  }
}
