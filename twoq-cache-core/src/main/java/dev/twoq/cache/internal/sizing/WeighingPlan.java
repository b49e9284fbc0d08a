package dev.twoq.cache.internal.sizing;

import java.lang.reflect.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How to weigh the instances of one class. */
final class WeighingPlan {
  /** The size of an instance, without what it refers to; 0 if instances do not count. */
  final long bytes;

  /** The fields to follow. */
  final Field[] fields;

  final @Nullable Interior interior;

  /** Whether an instance may hold more than the fields and the interior show. */
  final boolean opaque;

  WeighingPlan(long bytes, List<Field> fields, @Nullable Interior interior, boolean opaque) {
    this.bytes = bytes;
    this.fields = fields.toArray(new Field[0]);
    this.interior = interior;
    this.opaque = opaque;
  }
}
