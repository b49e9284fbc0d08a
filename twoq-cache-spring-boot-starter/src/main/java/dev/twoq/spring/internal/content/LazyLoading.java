package dev.twoq.spring.internal.content;

import java.lang.reflect.Field;
import org.hibernate.Hibernate;
import org.springframework.util.ClassUtils;

/** Tells what Hibernate has not loaded yet, without making it load. */
final class LazyLoading {
  static final boolean HAS_HIBERNATE =
      ClassUtils.isPresent("org.hibernate.Hibernate", LazyLoading.class.getClassLoader());

  private LazyLoading() {}

  static boolean isUnloaded(Object object) {
    return HAS_HIBERNATE && !Hibernate.isInitialized(object);
  }

  /** The same for a field of an entity whose bytecode has been enhanced. */
  static boolean isUnloaded(Object entity, Field field) {
    return HAS_HIBERNATE && !Hibernate.isPropertyInitialized(entity, field.getName());
  }

  /** Returns the entity behind a proxy that has been loaded. */
  static Object withoutProxy(Object object) {
    return HAS_HIBERNATE ? Hibernate.unproxy(object) : object;
  }

  /** Other JPA providers' collections may load when they are read, and cannot be asked. */
  static boolean mayLoadWhenRead(Class<?> type) {
    return type.getName()
        .matches("org\\.(eclipse\\.persistence|apache\\.openjpa|datanucleus)\\..*");
  }
}
