package dev.twoq.cache.internal.sizing;

import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * Takes a collection's elements to a walk: all of a small one, and of a large one a sample that is
 * spread over it. Another thread may be changing it; then those that were got stand for the rest.
 */
final class Elements {
  /** Where the only way is to iterate, the sample comes from so many first elements. */
  private static final int MOST_STEPS = 1 << 16;

  private static final int ATTEMPTS = 32;

  private final @Nullable Object[] taken;
  private final boolean pairs;
  private final int wanted;
  private int count;

  private Elements(int wanted, boolean pairs) {
    this.wanted = wanted;
    this.pairs = pairs;
    taken = new Object[pairs ? 2 * wanted : wanted];
  }

  /** Takes a collection or a map that was found to have this size. */
  static void explore(Object container, int size, Walk walk) {
    if (size <= 0) {
      return;
    }
    Elements sample = new Elements(walk.sampleOf(size), container instanceof Map);
    for (int attempt = 0; attempt < ATTEMPTS && sample.count == 0; attempt++) {
      try {
        // The first element is the one that a change has least time to spoil.
        sample.draw(container, attempt == 0 ? size : sample.wanted, walk);
      } catch (RuntimeException changedMeanwhile) {
        // What has been taken will do.
      }
    }
    if (sample.count == 0) {
      walk.cannotSeeInside();
    }
    int each = sample.pairs ? 2 : 1;
    for (int i = 0; i < sample.count; i++) {
      walk.reachElement(
          sample.taken[each * i],
          sample.pairs ? sample.taken[2 * i + 1] : null,
          (double) size / sample.count);
    }
  }

  /** Draws from so many first elements. */
  private void draw(Object container, int size, Walk walk) {
    if (container instanceof List<?> list && container instanceof RandomAccess) {
      while (count < wanted) {
        take(list.get(position(size)));
      }
      return;
    }
    int range = Math.max(wanted, Math.min(size, MOST_STEPS));
    walk.passOver(range);
    Iterator<?> iterator =
        (container instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) container)
            .iterator();
    for (int index = 0, next = position(range); count < wanted && iterator.hasNext(); index++) {
      Object element = iterator.next();
      if (index == next) {
        take(element);
        next = position(range);
      }
    }
  }

  /** Picks one place in the next stretch. Even steps could fall in with a pattern in the data. */
  private int position(int range) {
    if (range == wanted) {
      return count;
    }
    long from = (long) count * range / wanted;
    long width = (count + 1L) * range / wanted - from;
    int scrambled = (count + 1) * 0x9E3779B9;
    scrambled = (scrambled ^ (scrambled >>> 15)) * 0x85EBCA6B;
    return (int) (from + ((Integer.toUnsignedLong(scrambled) * width) >>> 32));
  }

  private void take(@Nullable Object element) {
    if (pairs && element instanceof Map.Entry<?, ?> entry) {
      taken[2 * count] = entry.getKey();
      taken[2 * count + 1] = entry.getValue();
    } else {
      taken[count] = element;
    }
    count++;
  }
}
