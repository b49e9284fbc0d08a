package dev.twoq.cache.internal.sizing;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One pass over an object graph, breadth first and with no recursion.
 *
 * <p>Each element of a sample stands for several, and so does what only that element leads to. An
 * object that two of them lead to is shared, and counts as often as their collection does. That is
 * right only if nearly all of them lead to it; see {@link Estimate#entangled}.
 */
final class Walk {
  /** Up to here a search is quicker than giving each object an identity hash. */
  private static final int FEW = 24;

  /** What so many elements of a sample share, the others are taken to share as well. */
  private static final int WIDELY_SHARED = 8;

  private static final int STEPS_PER_OBJECT = 16;

  /** An object that has been reached. They form a list, in that order. */
  private static final class Part {
    final Object object;
    final @Nullable Part from;

    /** The innermost sampled element that all known ways to it lead through. */
    @Nullable Element within;

    /** Whether a way to it has been found from outside the first one's element. */
    boolean shared;

    /** How many such ways come from other elements of the same collection. */
    int waysFromSiblings;

    final @Nullable Element firstWithin;

    long bytes;
    @Nullable Part next;

    Part(Object object, @Nullable Part from, @Nullable Element within) {
      this.object = object;
      this.from = from;
      this.within = within;
      firstWithin = within;
    }
  }

  /** An element of a sample, or a map's key and value together. */
  private static final class Element {
    final Part collection;
    final double standsFor;
    @Nullable Element outer;
    int depth;
    double times;

    /** For an outermost one, the bytes that it adds to the total. */
    double bytes;

    final @Nullable Element previous;

    Element(Part collection, double standsFor, @Nullable Element previous) {
      this.previous = previous;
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

  private final WeighingPlans plans;
  private final WeighingWarnings warnings;
  private final int sampleSize;
  private final int limit;
  private final Part first;
  private final @Nullable Object value;

  private Part last;
  private Part current;
  private @Nullable IdentityHashMap<Object, Part> index;
  private int parts;
  private long work;
  private @Nullable Element lastElement;
  private boolean cutShort;

  Walk(
      WeighingPlans plans,
      WeighingWarnings warnings,
      int sampleSize,
      int limit,
      Object key,
      @Nullable Object value) {
    this.plans = plans;
    this.warnings = warnings;
    this.sampleSize = sampleSize;
    this.limit = limit;
    this.value = value;
    first = new Part(key, null, null);
    last = first;
    current = first;
    reach(value);
  }

  /** Explores what can be reached, or as much as the limit allows. */
  Estimate run() {
    for (Part part = first; part != null && work <= 4L * limit; part = part.next) {
      current = part;
      explore(part.object);
    }
    return estimate();
  }

  private void explore(Object object) {
    WeighingPlan plan = plans.of(object.getClass());
    add(plan.bytes);
    for (Field field : plan.fields) {
      try {
        reach(field.get(object));
      } catch (IllegalAccessException closed) {
        cannotSeeInside();
      }
    }
    if (plan.interior != null) {
      try {
        plan.interior.explore(object, this);
      } catch (RuntimeException changedMeanwhile) {
        // A view whose collection has changed does not even tell its size.
        cannotSeeInside();
      }
    }
    if (plan.opaque) {
      cannotSeeInside();
    }
  }

  /** Counts bytes that belong to the object in hand. */
  void add(long bytes) {
    current.bytes += bytes;
  }

  /** Tells whether the object in hand is the value itself, and not a key or a part. */
  boolean isAtTheValue() {
    return current.object == value;
  }

  void cannotSeeInside() {
    warnings.opaque(current.object.getClass());
  }

  /** Counts work that finds no new object, in units of about what one costs. */
  void work(int objects) {
    work += objects;
  }

  /** Counts the work of iterating over so many elements. */
  void passOver(int elements) {
    work += elements / STEPS_PER_OBJECT;
  }

  /** Returns how many elements to take from a collection of this size. */
  int sampleOf(int size) {
    int sample = Math.min(Math.min(size, sampleSize), limit);
    passOver(sample);
    cutShort |= sample < Math.min(size, sampleSize);
    return sample;
  }

  /** Notes an object that the one in hand refers to. */
  void reach(@Nullable Object object) {
    reach(object, current.within);
  }

  /** Notes an element of the collection in hand, or a map's key and value. */
  void reachElement(@Nullable Object object, @Nullable Object other, double standsFor) {
    Element within = current.within;
    if (standsFor != 1) {
      within = new Element(current, standsFor, lastElement);
      lastElement = within;
    }
    reach(object, within);
    reach(other, within);
  }

  private void reach(@Nullable Object object, @Nullable Element within) {
    if (object == null) {
      return;
    }
    Part part = find(object);
    if (part != null) {
      work++;
      if (part.firstWithin != null && common(part.firstWithin, within) != part.firstWithin) {
        part.shared = true;
        if (within != null && within.collection == part.firstWithin.collection) {
          part.waysFromSiblings++;
        }
      }
      part.within = common(part.within, within);
      return;
    }
    if (parts >= limit) {
      return;
    }
    parts++;
    part = new Part(object, current, within);
    last.next = part;
    last = part;
    if (index != null) {
      index.put(object, part);
    } else if (parts > FEW) {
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

  private Estimate estimate() {
    double total = (double) first.bytes;
    double objects = 1;
    boolean entangled = false;
    for (Part part = first.next; part != null; part = part.next) {
      Part from = requireNonNull(part.from);
      if (part.within != null && part.within.collection == from) {
        part.within.follow();
      } else {
        // What a shared object leads to is shared as well.
        part.within = common(part.within, from.within);
      }
      double times = part.within == null ? 1 : part.within.times;
      total += (double) part.bytes * times;
      objects += times;
      entangled |= part.shared && part.waysFromSiblings < WIDELY_SHARED && part.bytes > 0;
      for (Element each = part.within; each != null; each = each.outer) {
        each.bytes += each.outer == null ? (double) part.bytes * times : 0;
      }
    }
    boolean complete = !cutShort && parts < limit && work <= 4L * limit;
    return new Estimate(
        (long) total, parts, objects, complete, lastElement != null, entangled, error());
  }

  /** A sample has one element from each stretch, so it is the steps between them that count. */
  private double error() {
    double variance = 0;
    for (Element each = lastElement; each != null && each.previous != null; each = each.previous) {
      if (each.previous.collection == each.collection) {
        double step = each.bytes - each.previous.bytes;
        variance += step * step / 2 * (1 - 1 / each.standsFor);
      }
    }
    return Math.sqrt(variance);
  }
}
