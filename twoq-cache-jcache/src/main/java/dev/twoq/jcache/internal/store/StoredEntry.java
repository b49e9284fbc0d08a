package dev.twoq.jcache.internal.store;

/**
 * What the core holds for a key. It refers to nothing but its value, because a memory budget weighs
 * all that it can reach.
 */
class StoredEntry {
  /** The value in its stored form. */
  final Object value;

  /** How often the cache had been cleared when the operation that wrote this entry began. */
  final int generation;

  /** Whether the core has dropped it. It is then invalid, even if a renewal has put it back. */
  volatile boolean dropped;

  StoredEntry(Object value, int generation) {
    this.value = value;
    this.generation = generation;
  }

  /** An entry of a cache whose expiry policy is not eternal. The times are {@link Lifetimes}'. */
  static final class Timed extends StoredEntry {
    /** When it expires. A hit may move this, without a lock. */
    volatile long deadline;

    /** When the core will release it. Moving this takes a write to the core. */
    volatile long releaseAt;

    Timed(Object value, int generation, long deadline) {
      super(value, generation);
      this.deadline = deadline;
      releaseAt = deadline;
    }
  }
}
