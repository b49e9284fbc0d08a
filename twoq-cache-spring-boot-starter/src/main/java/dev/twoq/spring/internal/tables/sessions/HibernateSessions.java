package dev.twoq.spring.internal.tables.sessions;

import jakarta.persistence.CacheRetrieveMode;
import jakarta.persistence.EntityManager;
import java.util.Arrays;
import java.util.Map;
import org.hibernate.CacheMode;
import org.hibernate.SessionEventListener;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/** What JPA does not tell about a session. Loaded only with Hibernate on the class path. */
final class HibernateSessions {
  private static final String RETRIEVE_MODE = "jakarta.persistence.cache.retrieveMode";

  private HibernateSessions() {}

  static boolean isOne(EntityManager manager) {
    return manager instanceof SessionImplementor;
  }

  private static SessionImplementor sessionOf(EntityManager manager) {
    return (SessionImplementor) manager;
  }

  static boolean holdsObjects(EntityManager manager) {
    PersistenceContext context = sessionOf(manager).getPersistenceContextInternal();
    return context.getNumberOfManagedEntities() > 0 || context.getCollectionEntriesSize() > 0;
  }

  /**
   * Tells whether an entity differs from its row, as after a form has been bound to it. Unlike
   * {@code isDirty}, it runs none of the application's callbacks.
   */
  static boolean hasChangedEntity(EntityManager manager) {
    SessionImplementor session = sessionOf(manager);
    try {
      for (Map.Entry<Object, EntityEntry> each :
          session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
        EntityEntry entry = each.getValue();
        Object[] loaded = entry.getLoadedState();
        Object[] values = entry.getPersister().getValues(each.getKey());
        if (!entry.isExistsInDatabase()
            || entry.getStatus() == Status.DELETED
            || Arrays.stream(values)
                .anyMatch(value -> value instanceof PersistentCollection<?> own && own.isDirty())
            || (loaded != null
                && entry.getPersister().findDirty(values, loaded, each.getKey(), session)
                    != null)) {
          return true;
        }
      }
      return false;
    } catch (RuntimeException refersToANewEntity) {
      return true;
    }
  }

  /** Unlike {@code contains}, it neither throws nor marks the transaction for rollback. */
  static boolean manages(EntityManager manager, Object entity) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(entity);
    return proxy != null
        ? proxy.getSession() == manager
        : sessionOf(manager).getPersistenceContextInternal().isEntryFor(entity);
  }

  /**
   * Has the session read the database in place of its second level, and returns what undoes that.
   */
  static Runnable bypassCaches(EntityManager manager) {
    CacheMode before = sessionOf(manager).getCacheMode();
    if (!before.isGetEnabled()) {
      return () -> {};
    }
    manager.setProperty(RETRIEVE_MODE, CacheRetrieveMode.BYPASS);
    return () -> {
      if (manager.isOpen()) {
        manager.setProperty(RETRIEVE_MODE, CacheRetrieveMode.USE);
        sessionOf(manager).setCacheMode(before);
      }
    };
  }

  static void onCacheHit(EntityManager manager, Runnable action) {
    sessionOf(manager).addEventListeners(new CacheHits(action));
  }

  @SuppressWarnings("serial")
  private static final class CacheHits implements SessionEventListener {
    private final transient @Nullable Runnable action;

    CacheHits(Runnable action) {
      this.action = action;
    }

    @Override
    public void cacheGetEnd(boolean hit) {
      if (hit && action != null) {
        action.run();
      }
    }
  }
}
