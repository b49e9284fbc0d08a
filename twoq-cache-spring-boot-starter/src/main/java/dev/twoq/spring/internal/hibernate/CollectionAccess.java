package dev.twoq.spring.internal.hibernate;

import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/** The cached elements of one collection property. */
final class CollectionAccess extends DataAccess implements CollectionDataAccess {
  CollectionAccess(
      DomainDataRegion region, RegionCache cache, RegionKeys keys, AccessType strategy) {
    super(region, cache, keys, strategy);
  }

  @Override
  public Object generateCacheKey(
      Object id,
      CollectionPersister collection,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    return keys.keyOf(
        DefaultCacheKeysFactory.staticGetCollectionId(
            DefaultCacheKeysFactory.staticCreateCollectionKey(id, collection, factory, tenant)),
        tenant);
  }

  @Override
  public Object getCacheKeyId(Object key) {
    return keys.idOf(key);
  }

  /** A cached query with a fetch join fills collections without looking them up. */
  @Override
  boolean mayComeFromCache(SessionState session, boolean missed) {
    return session.hadQueryHit && !missed;
  }
}
