package dev.twoq.cache.internal.sizing;

import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a collection's elements to a walk: all of a small one, and of a large one a sample that is
 * spread over it. Another thread may be changing it; then those that were got stand for the rest.
 */
final class Elements {
  /** Where the only way is to iterate, the sample comes from so many first elements. */
  private static final int MOST_STEPS = 1 << 16;

  private static final int ATTEMPTS = 8;

  /** Fewer would not show what the elements share. */
  private static final int FEWEST = 32;

  /** One in so many is the neighbour of the last, since in sorted rows it is those that share. */
  private static final int NEIGHBOURS = 8;

  /** Ends a traversal that has no other way to stop. */
  @SuppressWarnings("serial")
  private static final class Enough extends RuntimeException {
    Enough() {
      super(null, null, false, false);
    }
  }

  private final @Nullable Object[] taken;
  private final boolean pairs;
  private final int wanted;
  private int count;
  private int inTrees;

  private Elements(int wanted, boolean pairs) {
    this.wanted = wanted;
    this.pairs = pairs;
    taken = new Object[pairs ? 2 * wanted : wanted];
  }

  /**
   * Takes a collection or a map that was found to have this size, and returns about how many of its
   * entries are in a {@code HashMap}'s buckets that have become trees.
   */
  static long explore(Object container, int size, Walk walk) {
    if (size <= 0) {
      return 0;
    }
    Elements sample = new Elements(walk.sampleOf(size), container instanceof Map);
    double standsFor = 1;
    if (sample.draw(container, size, walk)) {
      standsFor = (double) size / sample.count;
    } else {
      walk.cannotSeeInside();
    }
    int each = sample.pairs ? 2 : 1;
    for (int i = 0; i < sample.count; i++) {
      walk.reachElement(
          sample.taken[each * i], sample.pairs ? sample.taken[2 * i + 1] : null, standsFor);
    }
    return (long) (sample.inTrees * standsFor);
  }

  /** Tells whether it has got enough to stand for the rest. */
  private boolean draw(Object container, int size, Walk walk) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      count = 0;
      inTrees = 0;
      boolean ended = false;
      try {
        if (attempt == 0) {
          drawSpread(container, size, walk);
        } else {
          drawFirst(container, walk);
        }
        ended = true;
      } catch (RuntimeException changedOrEnough) {
        // What has been taken may do.
      }
      if (count >= Math.min(FEWEST, wanted) || (ended && 2 * count >= wanted)) {
        return true;
      }
    }
    return false;
  }

  /** These traversals notice a change only at their end, where an iterator does at each step. */
  private void drawFirst(Object container, Walk walk) {
    walk.passOver(wanted);
    Consumer<@Nullable Object> taker =
        new Consumer<>() {
          @Override
          public void accept(@Nullable Object element) {
            take(element);
            if (count == wanted) {
              throw new Enough();
            }
          }
        };
    if (container instanceof LinkedHashMap<?, ?> map) {
      map.entrySet().forEach(taker);
    } else {
      elementsOf(container).spliterator().forEachRemaining(taker);
    }
  }

  static Collection<?> elementsOf(Object container) {
    return container instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) container;
  }

  private void drawSpread(Object container, int size, Walk walk) {
    if (container instanceof List<?> list && container instanceof RandomAccess) {
      while (count < wanted) {
        take(list.get(position(size)));
      }
      return;
    }
    int range = Math.max(wanted, Math.min(size, MOST_STEPS));
    walk.passOver(range);
    Iterator<?> iterator = elementsOf(container).iterator();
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
    return count % NEIGHBOURS == 1 ? somewhereIn(count - 1, range) + 1 : somewhereIn(count, range);
  }

  private int somewhereIn(int stretch, int range) {
    long from = (long) stretch * range / wanted;
    long width = (stretch + 1L) * range / wanted - from;
    int scrambled = (stretch + 1) * 0x9E3779B9;
    scrambled = (scrambled ^ (scrambled >>> 15)) * 0x85EBCA6B;
    return (int) (from + ((Integer.toUnsignedLong(scrambled) * width) >>> 32));
  }

  private void take(@Nullable Object element) {
    if (pairs && element instanceof Map.Entry<?, ?> entry) {
      taken[2 * count] = entry.getKey();
      taken[2 * count + 1] = entry.getValue();
      inTrees += entry.getClass().getName().equals("java.util.HashMap$TreeNode") ? 1 : 0;
    } else {
      taken[count] = element;
    }
    count++;
  }
}
