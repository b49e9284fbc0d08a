package dev.twoq.spring.internal.hibernate;

import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import org.hibernate.cache.cfg.spi.EntityDataCachingConfig;
import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The cached state of one entity type and its subtypes. */
final class EntityAccess extends DataAccess implements EntityDataAccess {
  /** The cached collections that these entities own, or may be in. */
  final Set<CollectionAccess> collections = new CopyOnWriteArraySet<>();

  private final EntityDataCachingConfig config;

  EntityAccess(
      DomainDataRegion region, RegionCache cache, RegionKeys keys, EntityDataCachingConfig config) {
    super(region, cache, keys, config.getAccessType());
    this.config = config;
  }

  @Override
  public Object generateCacheKey(
      Object id,
      EntityPersister entity,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    return keys.keyOf(
        DefaultCacheKeysFactory.staticGetEntityId(
            DefaultCacheKeysFactory.staticCreateEntityKey(id, entity, factory, tenant)),
        tenant);
  }

  @Override
  public Object getCacheKeyId(Object key) {
    return keys.idOf(key);
  }

  @Override
  @Nullable Object lookUp(SessionState session, Object key) {
    Object value = super.lookUp(session, key);
    session.lastEntityWasCached = value != null;
    return value;
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    SessionState.of(session).lastEntityWasCached = false;
    return super.putFromLoad(session, key, value, version);
  }

  /**
   * For a bulk statement, Hibernate locks only the collections of exactly the type that it names.
   */
  @Override
  public void removeAll(SharedSessionContractImplementor session) {
    super.removeAll(session);
    collections.forEach(collection -> collection.holdAll(session));
    SessionState.releaseUnlessInTransaction(session);
  }

  /** Hibernate offers only entities that it has read from the database. */
  @Override
  boolean mayComeFromCache(SessionState session, boolean missed) {
    return false;
  }

  @Override
  @SuppressWarnings("unchecked")
  boolean isNewer(@Nullable Object version, Object cached) {
    if (version == null || !(cached instanceof CacheEntry entry) || entry.getVersion() == null) {
      return false;
    }
    Comparator<Object> versions = config.getVersionComparatorAccess().get();
    return versions.compare(version, entry.getVersion()) > 0;
  }

  @Override
  public boolean insert(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    return false;
  }

  @Override
  public boolean afterInsert(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    return afterCommit(session, key, value, null);
  }

  @Override
  public boolean update(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version,
      @Nullable Object previousVersion) {
    return refuseIfReadOnly();
  }

  @Override
  public boolean afterUpdate(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version,
      @Nullable Object previousVersion,
      SoftLock lock) {
    return afterCommit(session, key, value, lock);
  }
}
