package dev.twoq.cache.internal.sizing;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Collections;
import java.util.Date;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that a key and its value keep alive. It changes nothing, runs no accessor of
 * theirs, and gives up after a fixed amount of work. Any thread may use it.
 */
public final class Sizer {
  /** The first walk takes so many elements of each collection. */
  private static final int SAMPLE = 1024;

  private static final int SMALL_SAMPLE = 64;

  /** The most objects in one walk. A value gets one walk or two. */
  private static final int LIMIT = 1 << 19;

  /** A value of up to so many objects is walked whole, since any sample can miss a large one. */
  private static final int FEW = 1 << 15;

  /** A sample that cannot be trusted is believed up to so many times what has been seen. */
  private static final int MOST_BEYOND_THE_SEEN = 8;

  private final Layout layout = Layout.ofThisJvm();
  private final WeighingPlans plans = new WeighingPlans(layout);
  private final WeighingWarnings warnings = new WeighingWarnings();

  @Marker
  private record Sample(Object wrapped, Object date, Object text) {}

  @Retention(RetentionPolicy.RUNTIME)
  private @interface Marker {}

  /**
   * Weighs a sample, which initialises the JDK's means of reading fields, annotations, wrappers and
   * dates. One of those would be unusable for good if its first use met a full heap.
   */
  @SuppressWarnings("JavaUtilDate")
  public Sizer() {
    Object wrapped = Collections.unmodifiableCollection(new LinkedHashSet<>(List.of(List.of())));
    weigh(
        0,
        new Sample(
            wrapped,
            new Date(0),
            "long enough to be asked for its coding, and not looked through"));
  }

  public Layout layout() {
    return layout;
  }

  /** Returns the bytes of both, with whatever they share counted once. */
  public long weigh(Object key, @Nullable Object value) {
    if (value == null) {
      // Most keys are like this, and need no walk.
      WeighingPlan plan = plans.of(key.getClass());
      if (plan.fields.length == 0 && plan.interior == null && !plan.opaque) {
        return plan.bytes;
      }
    }
    Estimate first = walk(key, value, SAMPLE);
    if (first.isTrusted() && (!first.sampled() || first.objects() > FEW)) {
      return first.bytes();
    }
    Estimate second = walk(key, value, secondSample(first));
    if (second.isTrusted() || (second.complete() && first.complete() && first.objects() <= FEW)) {
      return second.bytes();
    }
    warnings.tooLarge((value == null ? key : value).getClass(), LIMIT);
    if (second.complete() && !second.entangled()) {
      return second.bytes();
    }
    Estimate seen = first.entangled() ? second : first;
    Estimate guessed = first.entangled() ? first : second;
    long most = MOST_BEYOND_THE_SEEN * Math.min(seen.bytes(), 1L << 56);
    return Math.max(seen.bytes(), Math.min(guessed.bytes(), most));
  }

  /** Takes all if that may fit the limit or nothing less will do, and otherwise what does fit. */
  private static int secondSample(Estimate first) {
    if (first.entangled() || (first.complete() && first.objects() < LIMIT / 2.0)) {
      return Integer.MAX_VALUE;
    }
    return first.complete() ? SAMPLE * Math.max(1, LIMIT / 2 / first.reached()) : SMALL_SAMPLE;
  }

  private Estimate walk(Object key, @Nullable Object value, int sample) {
    return new Walk(plans, warnings, sample, LIMIT, key, value).run();
  }
}
