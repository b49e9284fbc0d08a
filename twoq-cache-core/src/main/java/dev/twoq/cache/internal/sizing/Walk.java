package dev.twoq.cache.internal.sizing;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One pass over an object graph, breadth first and with no recursion.
 *
 * <p>Each element of a sample stands for several, and so does what only that element leads to. An
 * object that two of them lead to is shared, and counts as often as their collection does.
 */
final class Walk {
  /** Up to here a search is quicker than giving each object an identity hash. */
  private static final int FEW = 24;

  private static final int STEPS_PER_OBJECT = 16;

  /** An object that has been reached. They form a list, in that order. */
  private static final class Part {
    final Object object;
    final @Nullable Part from;

    /** The innermost sampled element that all known ways to it lead through. */
    @Nullable Element within;

    long bytes;
    @Nullable Part next;

    Part(Object object, @Nullable Part from, @Nullable Element within) {
      this.object = object;
      this.from = from;
      this.within = within;
    }
  }

  /** An element of a sample, or a map's key and value together. */
  private static final class Element {
    final Part collection;
    final double standsFor;
    @Nullable Element outer;
    int depth;
    double times;

    Element(Part collection, double standsFor) {
      this.collection = collection;
      this.standsFor = standsFor;
      follow();
    }

    /** Takes its place under its collection, which may since have turned out to be shared. */
    void follow() {
      outer = collection.within;
      depth = outer == null ? 1 : outer.depth + 1;
      times = standsFor * (outer == null ? 1 : outer.times);
    }
  }

  private final Shapes shapes;
  private final Unseen unseen;
  private final int sampleSize;
  private final Part first;

  private Part last;
  private Part current;
  private @Nullable Part pending;
  private @Nullable IdentityHashMap<Object, Part> index;
  private int parts;
  private long work;
  private int largestCollection;

  Walk(Shapes shapes, Unseen unseen, int sampleSize, Object key, @Nullable Object value) {
    this.shapes = shapes;
    this.unseen = unseen;
    this.sampleSize = sampleSize;
    first = new Part(key, null, null);
    last = first;
    current = first;
    pending = first;
    reach(value);
  }

  /** Goes on until about so many objects have been reached, and tells whether that was all. */
  boolean proceed(int limit) {
    for (Part part = pending; part != null; part = part.next) {
      if (work > limit) {
        pending = part;
        return false;
      }
      current = part;
      explore(part.object);
    }
    pending = null;
    return true;
  }

  private void explore(Object object) {
    Shape shape = shapes.of(object.getClass());
    add(shape.bytes);
    for (Field field : shape.fields) {
      try {
        reach(field.get(object));
      } catch (IllegalAccessException closed) {
        cannotSeeInside();
      }
    }
    if (shape.interior != null) {
      try {
        shape.interior.explore(object, this);
      } catch (RuntimeException changedMeanwhile) {
        // A view whose collection has changed does not even tell its size.
        cannotSeeInside();
      }
    }
    if (shape.opaque) {
      cannotSeeInside();
    }
  }

  /** Counts bytes that belong to the object in hand. */
  void add(long bytes) {
    current.bytes += bytes;
  }

  void cannotSeeInside() {
    unseen.opaque(current.object.getClass());
  }

  /** Counts work as if so many objects had been reached. */
  void work(int objects) {
    work += objects;
  }

  /** Counts the work of iterating over so many elements. */
  void passOver(int elements) {
    work += elements / STEPS_PER_OBJECT;
  }

  /** Returns how many elements to take from a collection of this size. */
  int sampleOf(int size) {
    largestCollection = Math.max(largestCollection, size);
    int sample = Math.min(size, sampleSize);
    passOver(sample);
    return sample;
  }

  int largestCollection() {
    return largestCollection;
  }

  /** Notes an object that the one in hand refers to. */
  void reach(@Nullable Object object) {
    reach(object, current.within);
  }

  /** Notes an element of the collection in hand, or a map's key and value. */
  void reachElement(@Nullable Object object, @Nullable Object other, double standsFor) {
    Element within = standsFor == 1 ? current.within : new Element(current, standsFor);
    reach(object, within);
    reach(other, within);
  }

  private void reach(@Nullable Object object, @Nullable Element within) {
    if (object == null) {
      return;
    }
    work++;
    Part part = find(object);
    if (part != null) {
      part.within = common(part.within, within);
      return;
    }
    part = new Part(object, current, within);
    last.next = part;
    last = part;
    if (index != null) {
      index.put(object, part);
    } else if (++parts > FEW) {
      index = new IdentityHashMap<>(4 * FEW);
      for (Part each = first; each != null; each = each.next) {
        index.put(each.object, each);
      }
    }
  }

  private @Nullable Part find(Object object) {
    if (index != null) {
      return index.get(object);
    }
    Part part = first;
    while (part != null && part.object != object) {
      part = part.next;
    }
    return part;
  }

  private static @Nullable Element common(@Nullable Element one, @Nullable Element other) {
    Element a = one;
    Element b = other;
    while (a != b && a != null && b != null) {
      if (a.depth >= b.depth) {
        a = a.outer;
      } else {
        b = b.outer;
      }
    }
    return a == b ? a : null;
  }

  /** Returns the bytes of all that has been explored. */
  long total() {
    double total = (double) first.bytes;
    for (Part part = first.next; part != null; part = part.next) {
      Part from = requireNonNull(part.from);
      if (part.within != null && part.within.collection == from) {
        part.within.follow();
      } else {
        // What a shared object leads to is shared as well.
        part.within = common(part.within, from.within);
      }
      total += (double) part.bytes * (part.within == null ? 1 : part.within.times);
    }
    return (long) total;
  }
}
