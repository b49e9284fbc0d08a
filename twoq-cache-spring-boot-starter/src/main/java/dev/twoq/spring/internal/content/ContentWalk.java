package dev.twoq.spring.internal.content;

import dev.twoq.cache.internal.seam.CollectionWrappers;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Takes one {@link Fingerprint}. The order of a set's or a map's elements does not count, and
 * neither does the class of a collection.
 */
final class ContentWalk {
  private static final int MAX_OBJECTS = 100_000;
  private static final int MAX_DEPTH = 100;
  private static final long NULL = 1;
  private static final long LEFT_OUT = 2;
  private static final long CONTAINER = 0x5DEECE66DL;

  private final Set<Field> skipped;
  private final long sinceMillis;
  private final long nowMillis = System.currentTimeMillis();

  /** The objects that the walk is inside of. A way back to one of them counts by its distance. */
  private final List<Object> path = new ArrayList<>();

  private int objects;
  private boolean whole = true;
  private boolean comparable = true;
  private @Nullable Field lazyCollection;

  ContentWalk(Set<Field> skipped, long sinceMillis) {
    this.skipped = new HashSet<>(skipped);
    this.sinceMillis = sinceMillis;
  }

  Fingerprint of(@Nullable Object value) {
    long hash = 0;
    try {
      hash = hash(value, null);
    } catch (IOException
        | IllegalAccessException
        | RuntimeException
        | StackOverflowError unreadable) {
      // Another thread may be changing a collection.
      comparable = false;
    }
    return new Fingerprint(hash, whole, comparable, Set.copyOf(skipped), lazyCollection);
  }

  /** Takes the nearest field that leads to the object. */
  private long hash(@Nullable Object given, @Nullable Field field)
      throws IOException, IllegalAccessException {
    if (given == null || !comparable) {
      return NULL;
    }
    if (isUnloaded(given)) {
      lazyCollection = given instanceof Collection || given instanceof Map ? field : lazyCollection;
      return leaveOut(field);
    }
    Object object = LazyLoading.withoutProxy(given);
    ClassContent type = ClassContent.of(object.getClass());
    return switch (type.kind()) {
      case TEXT -> isTimeOfRun(object) ? leaveOut(field) : hashOf(textOf(object));
      case HASH_CODE -> object.hashCode();
      case SHARED -> LEFT_OUT;
      case CLOSED -> {
        whole = false;
        yield LEFT_OUT;
      }
      case FIELDS, ELEMENTS -> inside(object, type, field);
    };
  }

  private long leaveOut(@Nullable Field field) {
    if (field == null) {
      comparable = false;
    } else {
      skipped.add(field);
    }
    return LEFT_OUT;
  }

  private static boolean isUnloaded(Object object) throws IOException {
    if (CollectionWrappers.isOne(object.getClass())) {
      for (Object wrapped : CollectionWrappers.fieldsOf(object)) {
        if (isUnloaded(wrapped) || LazyLoading.mayLoadWhenRead(wrapped.getClass())) {
          return true;
        }
      }
    }
    return LazyLoading.isUnloaded(object);
  }

  private long inside(Object object, ClassContent type, @Nullable Field field)
      throws IOException, IllegalAccessException {
    for (int i = 0; i < path.size(); i++) {
      if (path.get(i) == object) {
        return mix(LEFT_OUT, path.size() - i);
      }
    }
    comparable &= ++objects <= MAX_OBJECTS && path.size() < MAX_DEPTH;
    path.add(object);
    long hash =
        type.kind() == ClassContent.Kind.FIELDS
            ? fields(object, type.fields())
            : elements(object, field);
    path.remove(path.size() - 1);
    return hash;
  }

  private long fields(Object object, List<Field> fields)
      throws IOException, IllegalAccessException {
    long hash = object.getClass().getName().hashCode();
    for (Field field : fields) {
      boolean leftOut = skipped.contains(field) || LazyLoading.isUnloaded(object, field);
      hash = mix(hash, leftOut ? leaveOut(field) : hash(field.get(object), field));
    }
    return hash;
  }

  private long elements(Object container, @Nullable Field field)
      throws IOException, IllegalAccessException {
    if (container instanceof byte[] bytes) {
      CRC32C checksum = new CRC32C();
      checksum.update(bytes);
      return mix(bytes.length, checksum.getValue());
    }
    boolean ordered = !(container instanceof Set || container instanceof Map);
    long hash = CONTAINER;
    for (Iterator<?> each = elementsOf(container).iterator(); comparable && each.hasNext(); ) {
      comparable = ++objects <= MAX_OBJECTS;
      long element = hash(each.next(), field);
      hash = ordered ? mix(hash, element) : hash + mix(0, element);
    }
    return mix(hash, 0);
  }

  private static Collection<?> elementsOf(Object container) {
    if (container instanceof Collection<?> collection) {
      return collection;
    } else if (container instanceof Map<?, ?> map) {
      return map.entrySet();
    } else if (container instanceof Map.Entry<?, ?> entry) {
      return Arrays.asList(entry.getKey(), entry.getValue());
    } else if (container instanceof Optional<?> optional) {
      return optional.stream().toList();
    } else if (container instanceof AtomicReference<?> reference) {
      return Collections.singleton(reference.get());
    }
    return IntStream.range(0, Math.min(Array.getLength(container), MAX_OBJECTS + 1))
        .mapToObj(i -> Array.get(container, i))
        .toList();
  }

  /**
   * A value that has been through a database may have another scale, or a coarser time, than the
   * one that was put.
   */
  private static String textOf(Object value) {
    if (value instanceof BigDecimal number) {
      return number.stripTrailingZeros().toString();
    } else if (value instanceof Enum<?> constant) {
      return constant.name();
    }
    Long millis = value instanceof Long ? null : millisOf(value);
    return millis != null ? millis.toString() : value.toString();
  }

  private boolean isTimeOfRun(Object value) {
    Long millis = sinceMillis == Long.MAX_VALUE ? null : millisOf(value);
    return millis != null && millis >= sinceMillis && millis <= nowMillis;
  }

  @SuppressWarnings("JavaUtilDate")
  private static @Nullable Long millisOf(Object value) {
    if (value instanceof Long number) {
      return number;
    } else if (value instanceof Date date) {
      return date.getTime();
    }
    Object zoned =
        value instanceof LocalDateTime local ? local.atZone(ZoneId.systemDefault()) : value;
    if (zoned instanceof TemporalAccessor time && time.isSupported(ChronoField.INSTANT_SECONDS)) {
      return 1000 * time.getLong(ChronoField.INSTANT_SECONDS)
          + time.get(ChronoField.MILLI_OF_SECOND);
    }
    return null;
  }

  private static long hashOf(String text) {
    long hash = text.length();
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001B3L;
    }
    return mix(hash, 0);
  }

  private static long mix(long hash, long next) {
    long mixed = (Long.rotateLeft(hash, 27) ^ next) * 0x9E3779B97F4A7C15L + 0x632BE59BD9B4E019L;
    return mixed ^ (mixed >>> 29);
  }
}
