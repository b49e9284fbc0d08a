package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

/**
 * What a policy keeps about one entry, beyond what fits in it. The note takes the place of the
 * entry's link to its older neighbour, and holds that link for it. So other policies' entries pay
 * nothing, and there is no map that would have to grow, under the lock, or shrink.
 */
abstract class Note extends Entry {
  Note() {
    super(0);
  }

  /** Gives this note to an entry that is in no queue. */
  final void attachTo(Entry entry) {
    entry.older = this;
  }

  static Entry of(Entry entry) {
    return requireNonNull(entry.older);
  }
}
