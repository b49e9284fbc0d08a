package dev.twoq.spring.internal.hibernate;

import java.util.List;
import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** The cached ids of one entity type, by its natural id. */
final class NaturalIdAccess extends DataAccess implements NaturalIdDataAccess {
  NaturalIdAccess(
      DomainDataRegion region, RegionCache cache, RegionKeys keys, AccessType strategy) {
    super(region, cache, keys, strategy);
  }

  @Override
  public Object generateCacheKey(
      Object naturalId, EntityPersister entity, SharedSessionContractImplementor session) {
    return keys.keyOf(
        DefaultCacheKeysFactory.staticGetNaturalIdValues(
            DefaultCacheKeysFactory.staticCreateNaturalIdKey(naturalId, entity, session)),
        session.getTenantIdentifier());
  }

  @Override
  public Object getNaturalIdValues(Object key) {
    return keys.idOf(key);
  }

  /** Hibernate offers the natural id of each entity that it has just put together. */
  @Override
  boolean mayComeFromCache(SessionState session, boolean missed) {
    return session.lastEntityWasCached;
  }

  @Override
  public boolean insert(SharedSessionContractImplementor session, Object key, Object id) {
    // Hibernate takes no lock for a new natural id, although it may read it back before the commit.
    hold(session, key);
    return false;
  }

  @Override
  public boolean afterInsert(SharedSessionContractImplementor session, Object key, Object id) {
    return afterCommit(session, key, id, SessionState.locksOf(session).remove(List.of(this, key)));
  }

  @Override
  public boolean update(SharedSessionContractImplementor session, Object key, Object id) {
    return refuseIfReadOnly();
  }

  @Override
  public boolean afterUpdate(
      SharedSessionContractImplementor session, Object key, Object id, SoftLock lock) {
    return afterCommit(session, key, id, lock);
  }
}
