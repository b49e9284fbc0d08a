package dev.twoq.cache.internal.sizing;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that a key and its value keep alive. It changes nothing, runs no accessor of
 * theirs, and gives up after a fixed amount of work. Any thread may use it.
 */
public final class Sizer {
  /** A collection up to this size is walked whole, unless the value is too large for that. */
  private static final int SAMPLE = 1024;

  private static final int SMALL_SAMPLE = 64;

  /** The most objects in one walk. A value gets one walk or two. */
  private static final int LIMIT = 1 << 19;

  /** A sample that cannot be trusted is believed up to so many times what has been seen. */
  private static final int MOST_BEYOND_THE_SEEN = 8;

  private final Layout layout = Layout.ofThisJvm();
  private final Shapes shapes = new Shapes(layout);
  private final Unseen unseen = new Unseen();

  @Rehearsed
  private record Sample(Object wrapped, Object text) {}

  @Retention(RetentionPolicy.RUNTIME)
  private @interface Rehearsed {}

  /**
   * Weighs a sample, which initialises the JDK's means of reading fields, annotations and wrappers.
   * One of those would be unusable for good if its first use met a full heap.
   */
  public Sizer() {
    Object wrapped = Collections.unmodifiableCollection(new ArrayList<>(List.of(List.of())));
    weigh(0, new Sample(wrapped, "long enough to be asked for its coding, and not looked through"));
  }

  public Layout layout() {
    return layout;
  }

  /** Returns the bytes of both, with whatever they share counted once. */
  public long weigh(Object key, @Nullable Object value) {
    if (value == null) {
      // Most keys are like this, and need no walk.
      Shape shape = shapes.of(key.getClass());
      if (shape.fields.length == 0 && shape.interior == null && !shape.opaque) {
        return shape.bytes;
      }
    }
    Walk first = walk(key, value, SAMPLE);
    long estimate = first.total();
    boolean entangled = first.isEntangled();
    if (first.isComplete() && !entangled) {
      return estimate;
    }
    Class<?> type = (value == null ? key : value).getClass();
    if (entangled) {
      Walk exact = walk(key, value, Integer.MAX_VALUE);
      long seen = exact.total();
      if (exact.isComplete()) {
        return seen;
      }
      unseen.tooLarge(type, LIMIT);
      return Math.max(seen, Math.min(estimate, MOST_BEYOND_THE_SEEN * seen));
    }
    Walk thinner = walk(key, value, SMALL_SAMPLE);
    if (!thinner.isComplete() || thinner.isEntangled()) {
      unseen.tooLarge(type, LIMIT);
      return Math.max(
          estimate, Math.min(thinner.total(), MOST_BEYOND_THE_SEEN * Math.min(estimate, 1L << 56)));
    }
    return Math.max(estimate, thinner.total());
  }

  private Walk walk(Object key, @Nullable Object value, int sample) {
    Walk walk = new Walk(shapes, unseen, sample, LIMIT, key, value);
    walk.run();
    return walk;
  }
}
