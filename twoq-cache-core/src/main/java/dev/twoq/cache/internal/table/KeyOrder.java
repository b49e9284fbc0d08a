package dev.twoq.cache.internal.table;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Orders keys that share a hash code, so that equal keys tie. A key has an order if it is
 * comparable to its own kind, or is a list, a record or another composite of such parts. Nothing
 * here runs until keys collide.
 */
public final class KeyOrder {
  private static final int MAX_DEPTH = 16;

  /** A key taken apart. It is a copy, so a list that is changed later keeps its place. */
  record Form(List<Part> parts) {
    /** Runs the {@code compareTo} of this form's parts, and never that of the other's. */
    @SuppressWarnings("unchecked")
    int compare(Form other) {
      // A composite starts with its size, so no form is the beginning of another.
      int order = 0;
      for (int i = 0; order == 0 && i < parts.size(); i++) {
        Part mine = parts.get(i);
        Part theirs = other.parts.get(i);
        order =
            mine.kind != theirs.kind
                ? Integer.compare(mine.kind, theirs.kind)
                : ((Comparable<Object>) mine.value).compareTo(theirs.value);
      }
      return order;
    }
  }

  /** Values of one kind can be compared, and values of different kinds are never equal. */
  private record Part(int kind, Object value) {}

  private final Map<Class<?>, KeyType> types = new ConcurrentHashMap<>();
  private final Map<Class<?>, Integer> kinds = new ConcurrentHashMap<>();
  private final AtomicInteger lastKind = new AtomicInteger();
  private volatile Function<Object, @Nullable List<?>> otherComposites = key -> null;

  /** Sets what gives the parts of other composite keys, or null. Set it before the first write. */
  public void splitWith(Function<Object, @Nullable List<?>> parts) {
    otherComposites = parts;
  }

  /** Returns null if the key has no order. */
  @Nullable Form formOf(Object key) {
    List<Part> parts = new ArrayList<>();
    return takeApart(key, parts, 0) ? new Form(parts) : null;
  }

  private boolean takeApart(@Nullable Object value, List<Part> parts, int depth) {
    if (value == null) {
      return parts.add(new Part(0, 0));
    }
    if (value instanceof List<?> list) {
      return takeApart(List.class, list, parts, depth);
    }
    KeyType type = types.get(value.getClass());
    if (type == null) {
      type = KeyType.of(value.getClass());
      types.put(value.getClass(), type);
    }
    if (type.comparableAs() != null) {
      return parts.add(new Part(kind(type.comparableAs()), value));
    }
    List<?> components =
        type.components() == null ? otherComposites.apply(value) : read(type.components(), value);
    return components != null && takeApart(value.getClass(), components, parts, depth);
  }

  private boolean takeApart(Class<?> type, List<?> components, List<Part> parts, int depth) {
    parts.add(new Part(kind(type), components.size()));
    for (Object component : components) {
      if (depth == MAX_DEPTH || !takeApart(component, parts, depth + 1)) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable List<?> read(List<Field> fields, Object record) {
    List<@Nullable Object> values = new ArrayList<>();
    try {
      for (Field field : fields) {
        values.add(field.get(record));
      }
      return values;
    } catch (IllegalAccessException e) {
      return null;
    }
  }

  private int kind(Class<?> type) {
    Integer known = kinds.get(type);
    if (known != null) {
      return known;
    }
    int fresh = lastKind.incrementAndGet();
    known = kinds.putIfAbsent(type, fresh);
    return known == null ? fresh : known;
  }
}
