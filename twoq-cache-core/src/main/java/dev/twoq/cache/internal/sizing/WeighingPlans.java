package dev.twoq.cache.internal.sizing;

import dev.twoq.cache.internal.seam.CollectionWrappers;
import java.lang.ref.PhantomReference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.Buffer;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Works out each class's {@link WeighingPlan}, once. An application's classes are read by their
 * fields, which runs none of their code. The JDK's fields are closed, so its classes are asked. One
 * that holds references and has no {@link Interior} gets a warning.
 */
final class WeighingPlans {
  /** What is called on a collection of the JDK's, and so must not have been overridden. */
  private static final Set<String> ASKED =
      Set.of(
          "size",
          "get",
          "iterator",
          "listIterator",
          "spliterator",
          "entrySet",
          "capacity",
          "comparator");

  /** Not a {@code ClassValue}, with which the JDK's classes would keep this loader alive. */
  private final Map<Class<?>, WeighingPlan> known = new ConcurrentHashMap<>();

  private final Layout layout;
  private final JdkCollections collections;
  private final JdkValues values;
  private final Interior text;
  private final Interior wrapper;
  private final Interior buffers;
  private final Interior dates;

  WeighingPlans(Layout layout) {
    this.layout = layout;
    collections = new JdkCollections(layout);
    values = new JdkValues(layout);
    text = new Text(layout);
    wrapper = new Wrapper(collections);
    buffers = new Buffers(layout);
    dates = new Dates(layout);
  }

  WeighingPlan of(Class<?> type) {
    WeighingPlan plan = known.get(type);
    if (plan == null) {
      try {
        plan = describe(type);
      } catch (LinkageError | RuntimeException unreadable) {
        // The type of some field, method or annotation is not on the class path.
        plan = new WeighingPlan(layout.instance(4, 0), List.of(), null, true);
      }
      known.put(type, plan);
    }
    return plan;
  }

  private WeighingPlan describe(Class<?> type) {
    if (type.isArray()) {
      return new WeighingPlan(
          0, List.of(), new ArrayInterior(layout, type.getComponentType()), false);
    }
    Boundaries.Verdict verdict = Boundaries.judge(type);
    if (verdict == Boundaries.Verdict.CONSTANT) {
      return new WeighingPlan(0, List.of(), null, false);
    } else if (verdict == Boundaries.Verdict.SHARED) {
      return new WeighingPlan(0, List.of(), new SharedObject(), false);
    }
    long bytes = layout.instance(type);
    if (verdict == Boundaries.Verdict.CLOSED) {
      return new WeighingPlan(bytes, List.of(), null, true);
    }
    List<Field> fields = new ArrayList<>();
    boolean opaque = false;
    Class<?> base = type;
    for (; !isOfJdk(base); base = base.getSuperclass()) {
      for (Field field : base.getDeclaredFields()) {
        if (isReference(field) && Boundaries.leadsToData(field)) {
          if (field.trySetAccessible()) {
            fields.add(field);
          } else {
            opaque = true;
          }
        }
      }
    }
    if (!keepsOthersAlive(base)) {
      return new WeighingPlan(bytes, fields, null, opaque);
    }
    Interior interior = interiorOf(type, base);
    return new WeighingPlan(
        bytes,
        fields,
        interior,
        opaque || interior == null || JdkCollections.holdsMoreThanItShows(base));
  }

  /** The base is the type itself, or its first superclass in the JDK. */
  private @Nullable Interior interiorOf(Class<?> type, Class<?> base) {
    Interior collection = collections.of(base);
    if (collection != null) {
      return overridesWhatIsAsked(type, base) ? null : collection;
    } else if (Date.class.isAssignableFrom(base)) {
      return dates;
    } else if (type != base) {
      return InheritedEntry.of(type, base);
    } else if (type == String.class) {
      return text;
    } else if (Buffer.class.isAssignableFrom(type)) {
      return buffers;
    }
    return CollectionWrappers.isOne(type) ? wrapper : JdkValues.knows(type) ? values : null;
  }

  /** Such a subclass may load its elements when it is asked for them. */
  private static boolean overridesWhatIsAsked(Class<?> type, Class<?> base) {
    for (Class<?> each = type; each != base; each = each.getSuperclass()) {
      for (Method method : each.getDeclaredMethods()) {
        if (ASKED.contains(method.getName())
            && (method.getParameterCount() == 0 || method.getParameterTypes()[0] == int.class)) {
          return true;
        }
      }
    }
    return false;
  }

  static boolean isOfJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  /**
   * Takes a class of the JDK. {@code AbstractMap} refers only to its own views. A soft reference
   * does keep its object alive, and is not followed because reading it makes it stay longer.
   */
  private static boolean keepsOthersAlive(Class<?> type) {
    if (type == WeakReference.class || type == PhantomReference.class) {
      return false;
    }
    for (Class<?> each = type;
        each != null && each != AbstractMap.class;
        each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        if (isReference(field)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isReference(Field field) {
    return !Modifier.isStatic(field.getModifiers()) && !field.getType().isPrimitive();
  }
}
