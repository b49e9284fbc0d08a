package dev.twoq.cache.internal.policy;

/** The holder of the entries, which carries out a policy's decisions. */
public interface PolicyHost {
  /** Drops an entry's value. A ghost's key stays findable until it is {@link #forget forgotten}. */
  void evict(Entry entry, boolean leaveGhost);

  /** Drops a ghost's key, if it is still there. */
  void forget(Entry ghost);

  /** Counts a resident entry's move to a better-protected queue. */
  void promoted();

  /** Counts the return of a remembered key. */
  void ghostHit();
}
