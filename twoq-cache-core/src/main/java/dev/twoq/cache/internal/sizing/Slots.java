package dev.twoq.cache.internal.sizing;

import java.util.Iterator;
import java.util.Map;
import java.util.Spliterator;
import java.util.Vector;

/** Finds the length of the array behind one of the JDK's collections. */
interface Slots {
  /** What {@link #count} returns for a collection that has no array of its own. */
  long NO_ARRAY = -1;

  long count(Object collection, int size);

  /** Returns what that costs, as {@link Walk#work} counts. */
  default int work() {
    return 0;
  }

  /** For a collection that does not tell, and is taken to have grown by additions. */
  record Guessed(double perElement, int least, boolean powerOfTwo) implements Slots {
    @Override
    public long count(Object collection, int size) {
      if (size == 0) {
        return NO_ARRAY;
      }
      long needed = Math.max(least, (long) Math.ceil(perElement * size));
      return powerOfTwo ? Long.highestOneBit(2 * needed - 1) : size <= least ? least : needed;
    }
  }

  /** For a hash table whose spliterator halves its range of buckets until one is left. */
  record Halved() implements Slots {
    private static final int MOST_HALVINGS = 30;

    @Override
    public long count(Object collection, int size) {
      Spliterator<?> rest = Elements.elementsOf(collection).spliterator();
      int halvings = 0;
      while (halvings < MOST_HALVINGS && rest.trySplit() != null) {
        halvings++;
      }
      return halvings == 0 && size == 0 ? NO_ARRAY : 1L << halvings;
    }
  }

  record OfEnumMap() implements Slots {
    @Override
    public long count(Object collection, int size) {
      Iterator<?> entries = Elements.elementsOf(collection).iterator();
      return entries.hasNext()
              && entries.next() instanceof Map.Entry<?, ?> entry
              && entry.getKey() instanceof Enum<?> key
          ? key.getDeclaringClass().getEnumConstants().length
          : NO_ARRAY;
    }
  }

  record OfVector() implements Slots {
    @Override
    public long count(Object collection, int size) {
      return ((Vector<?>) collection).capacity();
    }
  }
}
