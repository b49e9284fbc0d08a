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
  private static final int LARGEST_SAMPLE = 1024;
  private static final int SMALLEST_SAMPLE = 16;
  private static final int SAMPLE_STEP = 8;

  /** A walk that passes so many objects starts again with smaller samples, if that can help. */
  private static final int ORDINARY_LIMIT = 1 << 14;

  private static final int LIMIT = 1 << 18;

  private final Layout layout = Layout.detect();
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
    for (int sample = LARGEST_SAMPLE; ; sample /= SAMPLE_STEP) {
      Walk walk = new Walk(shapes, unseen, sample, key, value);
      boolean whole = walk.proceed(ORDINARY_LIMIT);
      if (whole || sample == SMALLEST_SAMPLE || walk.largestCollection() <= SMALLEST_SAMPLE) {
        if (!whole && !walk.proceed(LIMIT)) {
          unseen.tooLarge((value == null ? key : value).getClass(), LIMIT);
        }
        return walk.total();
      }
    }
  }
}
