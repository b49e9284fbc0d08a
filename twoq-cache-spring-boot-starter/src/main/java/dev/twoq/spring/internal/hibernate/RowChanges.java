package dev.twoq.spring.internal.hibernate;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.AbstractCollectionEvent;
import org.hibernate.event.spi.AbstractEvent;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostDeleteEventListener;
import org.hibernate.event.spi.PostInsertEvent;
import org.hibernate.event.spi.PostInsertEventListener;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.event.spi.PostUpsertEvent;
import org.hibernate.event.spi.PostUpsertEventListener;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Hears of each written row, and locks what Hibernate would leave stale: the cached collections
 * that may hold it, its own entry if a version was forced, and for a stateless session its tables.
 *
 * <p>It replaces Hibernate's own eviction of collections. That misses subclasses, orders and
 * restrictions, logs an error for each write whose parent it cannot find, and empties a region once
 * for each row.
 */
final class RowChanges
    implements PostInsertEventListener,
        PostUpdateEventListener,
        PostUpsertEventListener,
        PostDeleteEventListener {
  // The class or the return type of these differs between Hibernate 6 and 7.
  private static final Method SESSION_OF_ROW;
  private static final Method SESSION_OF_LOAD;
  private static final Method SESSION_OF_COLLECTION;

  static {
    try {
      SESSION_OF_ROW = AbstractEvent.class.getMethod("getSession");
      SESSION_OF_LOAD = PostLoadEvent.class.getMethod("getSession");
      SESSION_OF_COLLECTION = AbstractCollectionEvent.class.getMethod("getSession");
    } catch (NoSuchMethodException unknownHibernate) {
      throw new IllegalStateException(unknownHibernate);
    }
  }

  private final Map<String, List<Membership>> byEntity = new HashMap<>();
  private final @Nullable TableChanges tables;

  private RowChanges(@Nullable TableChanges tables) {
    this.tables = tables;
  }

  /** Call it when the factory's mappings are complete. */
  static void listen(SessionFactoryImplementor factory, boolean evictCollections) {
    RowChanges changes =
        new RowChanges(
            factory.getCache().getTimestampsCache() instanceof TableChanges ours ? ours : null);
    factory
        .getMappingMetamodel()
        .forEachCollectionDescriptor(
            collection -> changes.add(collection, factory, evictCollections));
    EventListenerRegistry events = factory.getEventEngine().getListenerRegistry();
    events.getEventListenerGroup(EventType.POST_INSERT).appendListener(changes);
    events.getEventListenerGroup(EventType.POST_UPDATE).appendListener(changes);
    events.getEventListenerGroup(EventType.POST_UPSERT).appendListener(changes);
    events.getEventListenerGroup(EventType.POST_DELETE).appendListener(changes);
    events.getEventListenerGroup(EventType.POST_LOAD).appendListener(RowChanges::loaded);
    if (changes.byEntity.values().stream()
        .flatMap(List::stream)
        .anyMatch(Membership::isInverseManyToMany)) {
      events.getEventListenerGroup(EventType.POST_COLLECTION_UPDATE).appendListener(changes::links);
      events.getEventListenerGroup(EventType.POST_COLLECTION_REMOVE).appendListener(changes::links);
      events
          .getEventListenerGroup(EventType.POST_COLLECTION_RECREATE)
          .appendListener(changes::links);
    }
  }

  private void add(
      CollectionPersister collection, SessionFactoryImplementor factory, boolean evictCollections) {
    if (!(collection.getCacheAccessStrategy() instanceof CollectionAccess access)) {
      return;
    }
    followBulkWrites(collection.getOwnerEntityPersister(), access);
    if (collection.getAttributeMapping().getElementDescriptor()
        instanceof EntityValuedModelPart element) {
      for (String name : element.getEntityMappingType().getSubclassEntityNames()) {
        EntityPersister entity = factory.getMappingMetamodel().getEntityDescriptor(name);
        followBulkWrites(entity, access);
        if (evictCollections) {
          byEntity
              .computeIfAbsent(name, unused -> new ArrayList<>())
              .add(new Membership(collection, access, entity));
        }
      }
    }
  }

  private static void followBulkWrites(EntityPersister entity, CollectionAccess collection) {
    if (entity.getCacheAccessStrategy() instanceof EntityAccess access) {
      access.collections.add(collection);
    }
  }

  @Override
  public void onPostInsert(PostInsertEvent event) {
    written(event, event.getPersister(), event.getState(), event.getState(), false);
  }

  @Override
  public void onPostUpdate(PostUpdateEvent event) {
    written(event, event.getPersister(), event.getOldState(), event.getState(), true);
  }

  @Override
  public void onPostUpsert(PostUpsertEvent event) {
    written(event, event.getPersister(), null, null, true);
  }

  @Override
  public void onPostDelete(PostDeleteEvent event) {
    written(event, event.getPersister(), event.getDeletedState(), event.getDeletedState(), false);
  }

  @Override
  public boolean requiresPostCommitHandling(EntityPersister entity) {
    return false;
  }

  /** A state is null if Hibernate does not know it. */
  private void written(
      Object event,
      EntityPersister entity,
      @Nullable Object @Nullable [] before,
      @Nullable Object @Nullable [] after,
      boolean update) {
    SharedSessionContractImplementor session = sessionOf(event, SESSION_OF_ROW);
    if (session == null) {
      return;
    }
    if (tables != null && session instanceof StatelessSession) {
      tables.preInvalidate(entity.getPropertySpaces(), session);
    }
    for (Membership each : byEntity.getOrDefault(entity.getEntityName(), List.of())) {
      each.rowWritten(session, before, after, update);
    }
    SessionState.releaseUnlessInTransaction(session);
  }

  /** Hears that one of an entity's collections was written, which may own a join table. */
  private void links(AbstractCollectionEvent event) {
    SharedSessionContractImplementor session = sessionOf(event, SESSION_OF_COLLECTION);
    if (session == null) {
      return;
    }
    String owner = Objects.toString(event.getAffectedOwnerEntityName());
    for (Membership each : byEntity.getOrDefault(owner, List.of())) {
      if (each.isInverseManyToMany()) {
        each.lockAll(session);
      }
    }
    SessionState.releaseUnlessInTransaction(session);
  }

  /** A query's lock mode may force a new version, for which Hibernate 6 takes no lock. */
  private static void loaded(PostLoadEvent event) {
    EntityPersister entity = event.getPersister();
    if (entity == null
        || !entity.isVersioned()
        || !(entity.getCacheAccessStrategy() instanceof EntityAccess access)) {
      return;
    }
    SharedSessionContractImplementor session = sessionOf(event, SESSION_OF_LOAD);
    if (session == null) {
      return;
    }
    EntityEntry entry = session.getPersistenceContextInternal().getEntry(event.getEntity());
    LockMode mode = entry == null ? null : entry.getLockMode();
    if (mode == LockMode.OPTIMISTIC_FORCE_INCREMENT
        || mode == LockMode.PESSIMISTIC_FORCE_INCREMENT) {
      access.hold(
          session,
          access.generateCacheKey(
              event.getId(), entity, session.getFactory(), session.getTenantIdentifier()));
    }
  }

  /** Hibernate 6 gives none for a stateless session. */
  private static @Nullable SharedSessionContractImplementor sessionOf(Object event, Method getter) {
    return (SharedSessionContractImplementor) ReflectionUtils.invokeMethod(getter, event);
  }
}
