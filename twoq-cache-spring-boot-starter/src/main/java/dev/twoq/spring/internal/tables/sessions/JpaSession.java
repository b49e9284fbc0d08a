package dev.twoq.spring.internal.tables.sessions;

import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadReads;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.EntityManagerProxy;
import org.springframework.util.ClassUtils;

/** An {@code EntityManager}. Loaded only with Spring's ORM support on the class path. */
record JpaSession(Object identity, EntityManager manager) implements Session {
  static final LoadReads OTHER_PROVIDER =
      LoadReads.unseen(
          "it used a JPA provider other than Hibernate, whose own cache cannot be seen. Switch track-tables off for this cache");

  private static final boolean HAS_HIBERNATE =
      ClassUtils.isPresent("org.hibernate.Session", JpaSession.class.getClassLoader());

  private static final ClassValue<Boolean> IS_ENTITY =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return AnnotationUtils.findAnnotationDeclaringClass(Entity.class, type) != null;
        }
      };

  /** Takes one of a thread's resources, and returns null if it is something else. */
  static @Nullable Session of(Object resource) {
    if (!(resource instanceof EntityManagerHolder holder)) {
      return null;
    }
    // With open-in-view it is behind Spring's proxy.
    EntityManager bound = holder.getEntityManager();
    return new JpaSession(
        holder, bound instanceof EntityManagerProxy proxy ? proxy.getTargetEntityManager() : bound);
  }

  static boolean isEntity(@Nullable Object object) {
    return object != null && IS_ENTITY.get(object.getClass());
  }

  /** Has each session that a bean opens from now on watched, if the bean is a persistence unit. */
  @SuppressWarnings("unchecked")
  static void watchSessionsOf(Object bean, Runnable onCacheHit) {
    if (!(bean instanceof AbstractEntityManagerFactoryBean unit)) {
      return;
    }
    // The factory has no getter for it.
    Consumer<EntityManager> applications =
        (Consumer<EntityManager>)
            new DirectFieldAccessor(unit).getPropertyValue("entityManagerInitializer");
    unit.setEntityManagerInitializer(
        manager -> {
          if (applications != null) {
            applications.accept(manager);
          }
          JpaSession opened = new JpaSession(manager, manager);
          if (opened.isHibernates()) {
            HibernateSessions.onCacheHit(manager, onCacheHit);
          }
          LoadContext load = LoadContext.current();
          if (load != null && load.isTracked()) {
            // The session ends before the load does, so nothing has to be undone.
            var unused = opened.enter(load);
          }
        });
  }

  private boolean isHibernates() {
    return HAS_HIBERNATE && HibernateSessions.isOne(manager);
  }

  @Override
  public boolean holdsObjects() {
    return !isHibernates() || HibernateSessions.holdsObjects(manager);
  }

  /** To compare each entity would cost a hit too much. */
  @Override
  public boolean mayHaveChanges() {
    return holdsObjects();
  }

  @Override
  public boolean manages(Object entity) {
    return isHibernates() && HibernateSessions.manages(manager, entity);
  }

  @Override
  public Runnable enter(LoadContext load) {
    if (isHibernates()) {
      if (HibernateSessions.hasChangedEntity(manager)) {
        load.note(LoadReads.UNCOMMITTED);
      }
      return HibernateSessions.bypassCaches(manager);
    }
    load.note(OTHER_PROVIDER);
    return () -> {};
  }
}
