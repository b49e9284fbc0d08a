package dev.twoq.cache.internal.sizing;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inside of {@code Collections.unmodifiableList} and its kin. Iterating one would iterate what
 * it wraps, which may be a lazy collection. So it is written to a stream that keeps the objects in
 * its fields and goes no further.
 */
final class Wrapper implements Interior {
  private final JdkCollections collections;

  Wrapper(JdkCollections collections) {
    this.collections = collections;
  }

  static boolean wraps(Class<?> type) {
    return type.getName().startsWith("java.util.Collections$")
        && Serializable.class.isAssignableFrom(type);
  }

  @Override
  public void explore(Object wrapper, Walk walk) {
    // It costs about as much as so many objects.
    walk.work(32);
    List<Object> wrapped;
    try (Unwrapping stream = new Unwrapping()) {
      stream.writeObject(wrapper);
      wrapped = stream.seen.subList(1, stream.seen.size());
    } catch (IOException | RuntimeException | LinkageError refused) {
      walk.cannotSeeInside();
      return;
    }
    for (Object object : wrapped) {
      if (standsForJdkCollection(object.getClass().getName())) {
        collections.ofImmutable(wrapper).explore(wrapper, walk);
      } else {
        walk.reach(object);
      }
    }
  }

  /** {@code List.of} and the like, and enum sets, put such an object in their place. */
  private static boolean standsForJdkCollection(String name) {
    return name.equals("java.util.CollSer") || name.equals("java.util.EnumSet$SerializationProxy");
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
