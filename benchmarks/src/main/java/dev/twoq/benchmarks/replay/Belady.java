package dev.twoq.benchmarks.replay;

import dev.twoq.benchmarks.trace.Trace;
import it.unimi.dsi.fastutil.ints.IntRBTreeSet;

/** Belady's optimum: every missed key is inserted, and the one needed furthest ahead is evicted. */
final class Belady {
  private Belady() {}

  static long hits(Trace trace, int size) {
    int[] nextUse = nextUses(trace);
    // A cached key is known by the position of its next use; those with none are only counted.
    IntRBTreeSet needed = new IntRBTreeSet();
    int useless = 0;
    long hits = 0;
    for (int position = 0; position < nextUse.length; position++) {
      if (!needed.isEmpty() && needed.firstInt() == position) {
        needed.remove(position);
        hits++;
      } else if (needed.size() + useless == size) {
        if (useless > 0) {
          useless--;
        } else {
          needed.remove(needed.lastInt());
        }
      }
      if (nextUse[position] == 0) {
        useless++;
      } else {
        needed.add(nextUse[position]);
      }
    }
    return hits;
  }

  /** Returns for each request the position of its key's next one, or 0 if there is none. */
  private static int[] nextUses(Trace trace) {
    int[] keys = trace.keys();
    int[] nextUse = new int[keys.length];
    int[] seenAt = new int[trace.keyRange()];
    for (int position = keys.length - 1; position >= 0; position--) {
      nextUse[position] = seenAt[keys[position]];
      seenAt[keys[position]] = position;
    }
    return nextUse;
  }
}
