package dev.twoq.cache.internal.seam;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks inside {@code Collections.unmodifiableList} and its kin. Iterating one would iterate what
 * it wraps, which may be a lazy collection. So it is written to a stream that keeps the objects in
 * its fields and goes no further.
 */
public final class CollectionWrappers {
  private CollectionWrappers() {}

  public static boolean isOne(Class<?> type) {
    return type.getName().startsWith("java.util.Collections$")
        && Serializable.class.isAssignableFrom(type);
  }

  /** Returns the objects in the wrapper's fields, or what their {@code writeReplace} gives. */
  public static List<Object> fieldsOf(Object wrapper) throws IOException {
    try (Unwrapping stream = new Unwrapping()) {
      stream.writeObject(wrapper);
      return stream.seen.subList(1, stream.seen.size());
    }
  }

  private static final class Unwrapping extends ObjectOutputStream {
    final List<Object> seen = new ArrayList<>();

    Unwrapping() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    @Override
    protected @Nullable Object replaceObject(Object object) {
      seen.add(object);
      return seen.size() == 1 ? object : null;
    }
  }
}
