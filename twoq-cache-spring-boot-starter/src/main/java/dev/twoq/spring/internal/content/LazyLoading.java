package dev.twoq.spring.internal.content;

import java.io.InputStream;
import java.io.Reader;
import java.lang.reflect.Field;
import java.util.stream.BaseStream;
import org.hibernate.Hibernate;
import org.springframework.util.ClassUtils;

/** Tells what Hibernate has not loaded yet, without making it load. */
final class LazyLoading {
  static final boolean HAS_HIBERNATE =
      ClassUtils.isPresent("org.hibernate.Hibernate", LazyLoading.class.getClassLoader());

  static final boolean HAS_MYBATIS =
      ClassUtils.isPresent(
          "org.apache.ibatis.session.SqlSession", LazyLoading.class.getClassLoader());

  private static final ClassValue<Boolean> READS_LATER =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return mayLoadWhenRead(type)
              || InputStream.class.isAssignableFrom(type)
              || Reader.class.isAssignableFrom(type)
              || ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                  .anyMatch(LazyLoading::isCursorOrProxy);
        }
      };

  private LazyLoading() {}

  private static boolean isCursorOrProxy(Class<?> type) {
    return BaseStream.class.isAssignableFrom(type)
        || type.getName()
            .matches(
                "java\\.sql\\.(N?Clob|Blob|ResultSet)|org\\.(jooq|apache\\.ibatis\\.cursor)\\.Cursor|org\\.apache\\.ibatis\\..*WriteReplaceInterface");
  }

  /** Tells whether it is a stream, a cursor, a large object or another library's lazy proxy. */
  static boolean mayReadLater(Class<?> type) {
    return READS_LATER.get(type);
  }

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
