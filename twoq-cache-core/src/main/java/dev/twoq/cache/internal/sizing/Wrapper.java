package dev.twoq.cache.internal.sizing;

import dev.twoq.cache.internal.seam.CollectionWrappers;
import java.io.IOException;
import java.util.List;

/** The inside of {@code Collections.unmodifiableList} and its kin. */
final class Wrapper implements Interior {
  private final JdkCollections collections;

  Wrapper(JdkCollections collections) {
    this.collections = collections;
  }

  @Override
  public void explore(Object wrapper, Walk walk) {
    // It costs about as much as so many objects.
    walk.work(32);
    List<Object> wrapped;
    try {
      wrapped = CollectionWrappers.fieldsOf(wrapper);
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
}
