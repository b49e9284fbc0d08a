package dev.twoq.spring.internal.content;

import dev.twoq.spring.internal.support.Classes;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.Buffer;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.springframework.aop.SpringProxy;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.stereotype.Component;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;

/**
 * How the content of one class's instances is read.
 *
 * @param fields those that hold data
 */
record ClassContent(Kind kind, List<Field> fields) {
  /** Fields in which classes keep what they have worked out from their other fields. */
  private static final Pattern DERIVED =
      Pattern.compile(
          "(?i)_*(hash|hashCode|memoized.*|cached.*|toString.*)|\\$\\$_hibernate.*|.*\\$delegate");

  private static final List<Class<?>> SHARED =
      List.of(
          ClassLoader.class,
          Thread.class,
          Executor.class,
          BeanFactory.class,
          Cache.class,
          CacheManager.class,
          Log.class);

  private static final Pattern COLLECTION_LIBRARY =
      Pattern.compile(
          "(kotlin|com\\.google\\.(common|protobuf)|org\\.(hibernate|springframework\\.(util|http)))\\..*");

  private static final Map<Class<?>, ClassContent> KNOWN = new ConcurrentReferenceHashMap<>();

  /** What stands for an instance. */
  enum Kind {
    /** Its fields. */
    FIELDS,
    /** Its elements, as for a collection, a map or an array. */
    ELEMENTS,
    /** Its text, as for the JDK's numbers and dates. */
    TEXT,
    /** Its hash code. */
    HASH_CODE,
    /** Nothing, because it belongs to the application and not to the value. */
    SHARED,
    /** Nothing, although it may hold data. */
    CLOSED
  }

  static ClassContent of(Class<?> type) {
    ClassContent known = KNOWN.get(type);
    if (known == null) {
      try {
        known = describe(type);
      } catch (RuntimeException | LinkageError unreadable) {
        known = new ClassContent(Kind.CLOSED, List.of());
      }
      KNOWN.put(type, known);
    }
    return known;
  }

  private static ClassContent describe(Class<?> type) {
    Kind kind = kindOf(type);
    List<Field> fields = new ArrayList<>();
    // An application's subclass of ArrayList has both elements and fields.
    boolean hasFields =
        kind == Kind.FIELDS || (kind == Kind.ELEMENTS && isCollection(type) && !isOfLibrary(type));
    for (Class<?> each = type; hasFields && !isOfJdk(each); each = each.getSuperclass()) {
      Stream.of(each.getDeclaredFields()).filter(ClassContent::holdsData).forEach(fields::add);
    }
    fields.forEach(field -> field.setAccessible(true));
    return new ClassContent(kind, List.copyOf(fields));
  }

  private static Kind kindOf(Class<?> type) {
    if (SHARED.stream().anyMatch(shared -> shared.isAssignableFrom(type))
        || type.getName().matches("(org\\.slf4j|ch\\.qos|org\\.apache\\.logging)\\..*")) {
      return Kind.SHARED;
    }
    if (Proxy.isProxyClass(type)
        || type.isSynthetic()
        || SpringProxy.class.isAssignableFrom(type)
        || isUnknownCollection(type)
        || LazyLoading.mayLoadWhenRead(type)) {
      return Kind.CLOSED;
    }
    if (type.isArray()
        || Stream.of(
                Collection.class, Map.class, Map.Entry.class, Optional.class, AtomicReference.class)
            .anyMatch(container -> container.isAssignableFrom(type))) {
      return Kind.ELEMENTS;
    }
    if (Stream.of(Enum.class, Date.class, Class.class)
        .anyMatch(plain -> plain.isAssignableFrom(type))) {
      return Kind.TEXT;
    }
    if (isOfJdk(type)) {
      return kindInJdk(type);
    }
    // A Protocol Buffers message changes the form of its fields as they are read.
    if (ClassUtils.getAllInterfacesForClassAsSet(type).stream()
        .anyMatch(each -> each.getName().startsWith("com.google.protobuf."))) {
      return Kind.HASH_CODE;
    }
    return AnnotatedElementUtils.hasAnnotation(type, Component.class)
            || type.getName().startsWith("org.hibernate.")
        ? Kind.SHARED
        : Kind.FIELDS;
  }

  private static Kind kindInJdk(Class<?> type) {
    if (Buffer.class.isAssignableFrom(type) || Calendar.class.isAssignableFrom(type)) {
      return Kind.HASH_CODE;
    }
    boolean isValue =
        Classes.hasOwnEquals(type)
            || Stream.of(Number.class, CharSequence.class, AtomicBoolean.class, Pattern.class)
                .anyMatch(plain -> plain.isAssignableFrom(type));
    return isValue ? Kind.TEXT : type == Object.class ? Kind.SHARED : Kind.CLOSED;
  }

  private static boolean holdsData(Field field) {
    return (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
        && !field.isSynthetic()
        && !DERIVED.matcher(field.getName()).matches();
  }

  private static boolean isOfJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  /**
   * Tells whether iterating would run code that we do not know, which might fetch pages from a
   * server.
   */
  static boolean isUnknownCollection(Class<?> type) {
    if (!isCollection(type) || isOfJdk(type) || isOfLibrary(type)) {
      return false;
    }
    Class<?> base = type;
    while (!isOfJdk(base)) {
      base = base.getSuperclass();
    }
    return base == Object.class
        || Modifier.isAbstract(base.getModifiers())
        || LazyLoading.mayLoadWhenRead(type);
  }

  private static boolean isCollection(Class<?> type) {
    return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  private static boolean isOfLibrary(Class<?> type) {
    return COLLECTION_LIBRARY.matcher(type.getName()).matches();
  }
}
