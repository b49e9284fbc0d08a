package dev.twoq.cache.internal.sizing;

import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a value ends and the application begins. Types go by name, so none is a dependency. */
final class Boundaries {
  enum Verdict {
    /** It is part of the value. */
    DATA,
    /** The JVM keeps it anyway, so it does not count. */
    CONSTANT,
    /** As a rule it belongs to the application and outlives the value, so it does not count. */
    SHARED,
    /** It may hold data, but the way there leads into the application too. */
    CLOSED
  }

  private static final String HIBERNATE = "org.hibernate.";

  private static final String QUERY_ARGUMENTS =
      "org.hibernate.cache.spi.QueryKey$ParameterBindingsMemento";

  /** The only classes of Hibernate's that hold an application's data. */
  private static final Set<String> HOLDERS =
      Set.of(
          "org.hibernate.cache.internal.QueryResultsCacheImpl$CacheItem",
          "org.hibernate.cache.spi.QueryKey",
          QUERY_ARGUMENTS,
          "org.hibernate.cache.spi.entry.CacheEntry",
          "org.hibernate.cache.spi.entry.CollectionCacheEntry",
          "org.hibernate.collection.spi.PersistentCollection",
          "org.hibernate.proxy.LazyInitializer",
          "jakarta.persistence.Tuple");

  private static final Set<String> CONSTANTS =
      Set.of(
          "java.lang.Class",
          "java.lang.Enum",
          "java.nio.charset.Charset",
          "java.time.chrono.Chronology",
          "java.util.Currency",
          "java.util.Locale");

  private static final Set<String> SHARED =
      Set.of(
          "java.lang.ClassLoader",
          "java.lang.Module",
          "java.lang.System$Logger",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.annotation.Annotation",
          "java.lang.invoke.MethodHandle",
          "java.lang.reflect.Member",
          "java.lang.reflect.Type",
          "java.sql.Connection",
          "java.time.Clock",
          "java.util.concurrent.Executor",
          "java.util.logging.Logger",
          "javax.sql.DataSource",
          "jakarta.persistence.EntityManager",
          "jakarta.persistence.EntityManagerFactory",
          "com.fasterxml.jackson.databind.ObjectMapper",
          "tools.jackson.databind.ObjectMapper",
          "dev.twoq.cache.TwoQCache",
          "org.apache.commons.logging.Log",
          "org.apache.logging.log4j.Logger",
          "org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata",
          "org.slf4j.Logger",
          "org.springframework.beans.factory.BeanFactory",
          "org.springframework.cache.Cache",
          "org.springframework.cache.CacheManager",
          "org.springframework.core.env.Environment");

  private static final String COMPONENT = "org.springframework.stereotype.Component";

  private Boundaries() {}

  static Verdict judge(Class<?> type) {
    Set<String> supertypes = new HashSet<>();
    collect(type, supertypes);
    if (containsAny(supertypes, HOLDERS)) {
      return Verdict.DATA;
    } else if (containsAny(supertypes, CONSTANTS)) {
      return Verdict.CONSTANT;
    } else if (containsAny(supertypes, SHARED)
        || isBookkeeping(type)
        || (!WeighingPlans.isOfJdk(type) && isComponent(type, 3))) {
      return Verdict.SHARED;
    }
    return Proxy.isProxyClass(type)
            || supertypes.contains("org.springframework.aop.SpringProxy")
            || type.getName().startsWith(HIBERNATE)
            || type.isSynthetic()
        ? Verdict.CLOSED
        : Verdict.DATA;
  }

  /** Tells whether to follow a reference field of a class that is data. */
  static boolean leadsToData(Field field) {
    if (!field.getDeclaringClass().getName().startsWith(HIBERNATE)) {
      // An anonymous class's outer instance is, as a rule, the service that made it.
      return !(field.isSynthetic()
          && field.getDeclaringClass().isAnonymousClass()
          && field.getName().startsWith("this$"));
    }
    Class<?> type = field.getType();
    return !Modifier.isTransient(field.getModifiers())
        && (type == Object.class
            || type == Object[].class
            || type == Serializable.class
            || type == Serializable[].class
            || type.getName().equals(QUERY_ARGUMENTS)
            || Collection.class.isAssignableFrom(type)
            || Map.class.isAssignableFrom(type));
  }

  /** Tells what Hibernate notes on an enhanced entity from its large objects, which hold data. */
  private static boolean isBookkeeping(Class<?> type) {
    String name = type.getName();
    return (name.startsWith(HIBERNATE + "engine.")
            || name.startsWith(HIBERNATE + "bytecode.")
            || name.startsWith(HIBERNATE + "property."))
        && !name.startsWith(HIBERNATE + "engine.jdbc.");
  }

  private static boolean isComponent(Class<?> type, int depth) {
    for (Annotation annotation : type.getAnnotations()) {
      Class<?> marker = annotation.annotationType();
      if (marker.getName().equals(COMPONENT) || (depth > 1 && isComponent(marker, depth - 1))) {
        return true;
      }
    }
    return false;
  }

  private static boolean containsAny(Set<String> names, Set<String> wanted) {
    return !Collections.disjoint(wanted, names);
  }

  private static void collect(@Nullable Class<?> type, Set<String> names) {
    if (type != null && names.add(type.getName())) {
      collect(type.getSuperclass(), names);
      for (Class<?> each : type.getInterfaces()) {
        collect(each, names);
      }
    }
  }
}
