package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.claims.Claims;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/** Gives misses their {@link Claim}s, and stores their results. */
public final class Fills {
  private final Store store;
  private final Claims claims;

  public Fills(Store store) {
    this.store = store;
    claims = store.claims;
  }

  /** Makes a claim that nobody waits for, whatever the cache holds. */
  public Claim claim(Object key, int hash) {
    Claim lone = claims.makeAlone(key, hash);
    return lone != null
        ? lone
        : store.onKey(hash, contents -> claims.make(key, hash, claims.find(key, hash), null));
  }

  /**
   * Gives a claim that others may wait for, unless the key has a value or such a claim.
   *
   * @param own a claim that the caller has on the key, which as a rule is the one that it gets
   */
  public Claim.Answer claimShared(Object key, int hash, Claim.Shared holder, @Nullable Claim own) {
    long now = store.now();
    return store.onKey(
        hash,
        contents -> {
          Object value = contents.liveValue(contents.table.find(key, hash), now);
          if (value != null) {
            return new Claim.Arrived(value);
          }
          if (own != null && claims.shareIfAlone(own, holder)) {
            return new Claim.Granted(own);
          }
          Claims.OfKey others = claims.find(key, hash);
          Claim.Shared running = others == null ? null : others.runningLoad();
          return running != null
              ? new Claim.Taken(running)
              : new Claim.Granted(claims.make(key, hash, others, holder));
        });
  }

  /** Returns a place to collect removals in, for a caller that must report them later. */
  public Removals newRemovals() {
    return store.journal.forOneCall();
  }

  /**
   * Ends a claim, and tells whether it still stood. If so the result is stored; where there is none
   * to store, the key's old value goes.
   */
  public boolean fill(Claim claim, @Nullable Write result, Removals removals) {
    Object key = claim.key;
    int hash = claim.hash;
    long now = store.now();
    Node fresh = result == null ? null : store.newNode(key, hash, result, now);
    Tags tags = tagsOf(result);
    boolean stood =
        (fresh != null && tags == null && store.tryDefer(fresh, claim, now, removals))
            || store.onKey(
                hash,
                fresh,
                tags,
                removals,
                contents -> {
                  boolean stands = claims.redeem(claim);
                  if (stands) {
                    set(contents, claim, fresh, tags, now);
                  }
                  claims.release(claim);
                  return stands;
                });
    if (stood && result != null) {
      store.adviseOfWrite(hash, result);
    }
    return stood;
  }

  /**
   * Like {@link #fill}, as a write: it cancels the key's other claims, and if this one no longer
   * stands, it cannot tell which value is the newer and leaves none.
   */
  public boolean overwrite(Claim claim, @Nullable Write result) {
    Object key = claim.key;
    int hash = claim.hash;
    if (result != null) {
      store.adviseOfWrite(hash, result);
    }
    long now = store.now();
    Node fresh = result == null ? null : store.newNode(key, hash, result, now);
    Tags tags = tagsOf(result);
    return store.onKey(
        hash,
        fresh,
        tags,
        contents -> {
          if (claim.released) {
            return false;
          }
          boolean stands = claims.redeem(claim);
          claims.cancel(key, hash);
          claims.release(claim);
          set(contents, claim, stands ? fresh : null, tags, now);
          return stands;
        });
  }

  /**
   * Whoever evicts a tag either finds this mark, or has made the tags outdated before they are
   * tested.
   */
  private @Nullable Tags tagsOf(@Nullable Write result) {
    Tags tags = result == null ? null : result.tags();
    if (tags != null && !store.tagged) {
      store.tagged = true;
    }
    return tags;
  }

  private static void set(
      Contents contents, Claim claim, @Nullable Node to, @Nullable Tags tags, long now) {
    Node found = contents.table.find(claim.key, claim.hash);
    if (to != null && (tags == null || !tags.isOutdated())) {
      contents.write(to, found, tags, now);
    } else if (found != null) {
      contents.remove(found, now);
    }
  }

  /** Ends a claim and changes nothing. */
  public void release(Claim claim, Removals removals) {
    store.onKey(
        claim.hash,
        null,
        null,
        removals,
        contents -> {
          claims.release(claim);
          return true;
        });
  }
}
