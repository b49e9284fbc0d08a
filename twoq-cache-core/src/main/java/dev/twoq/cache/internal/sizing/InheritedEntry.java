package dev.twoq.cache.internal.sizing;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.AbstractMap;
import org.jspecify.annotations.Nullable;

/**
 * The key and value of a subclass of the JDK's map entries, such as Guava's. It calls the JDK's own
 * getters, as {@code super} would, and so none that the subclass has.
 */
final class InheritedEntry implements Interior {
  private final MethodHandle key;
  private final MethodHandle value;

  private InheritedEntry(Class<?> child) throws ReflectiveOperationException {
    InheritedEntry.class.getModule().addReads(child.getModule());
    MethodHandles.Lookup inside = MethodHandles.privateLookupIn(child, MethodHandles.lookup());
    MethodType getter = MethodType.methodType(Object.class);
    key = inside.findSpecial(child.getSuperclass(), "getKey", getter, child);
    value = inside.findSpecial(child.getSuperclass(), "getValue", getter, child);
  }

  /** Takes a type and its first superclass in the JDK. Returns null if it does not apply. */
  static @Nullable Interior of(Class<?> type, Class<?> base) {
    if (base != AbstractMap.SimpleEntry.class && base != AbstractMap.SimpleImmutableEntry.class) {
      return null;
    }
    Class<?> child = type;
    while (child.getSuperclass() != base) {
      child = child.getSuperclass();
    }
    try {
      return new InheritedEntry(child);
    } catch (ReflectiveOperationException closed) {
      return null;
    }
  }

  @Override
  public void explore(Object entry, Walk walk) {
    try {
      walk.reach((Object) key.invoke(entry));
      walk.reach((Object) value.invoke(entry));
    } catch (Error failure) {
      throw failure;
    } catch (Throwable refused) {
      walk.cannotSeeInside();
    }
  }
}
