package dev.twoq.spring.internal.hibernate;

import jakarta.persistence.CacheStoreMode;
import java.util.List;
import org.hibernate.StatelessSession;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's calls for one entity, collection or natural id, in terms of a {@link RegionCache}.
 *
 * <p>Every strategy locks a key while it is written, so none can leave a stale value. Beyond that,
 * read-write hides values that are newer than the reader's transaction, nonstrict stores no value
 * after a write, and read-only refuses updates.
 */
abstract class DataAccess implements CachedDomainDataAccess {
  final RegionCache cache;
  final RegionKeys keys;

  private final DomainDataRegion region;
  private final AccessType strategy;
  private final boolean asOfStart;

  DataAccess(DomainDataRegion region, RegionCache cache, RegionKeys keys, AccessType strategy) {
    this.region = region;
    this.cache = cache;
    this.keys = keys;
    this.strategy = strategy;
    asOfStart = strategy == AccessType.READ_WRITE || strategy == AccessType.TRANSACTIONAL;
  }

  @Override
  public DomainDataRegion getRegion() {
    return region;
  }

  @Override
  public AccessType getAccessType() {
    return strategy;
  }

  @Override
  public @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    return lookUp(SessionState.of(session), key);
  }

  @Nullable Object lookUp(SessionState session, Object key) {
    return cache.get(session, key, asOfStart);
  }

  /**
   * Tells whether the value may have been put together from another region's entries. Those may be
   * stale, if another instance's invalidation has reached this region first.
   *
   * @param missed whether the session has missed the key
   */
  abstract boolean mayComeFromCache(SessionState session, boolean missed);

  /** Tells whether a loaded version is newer than a cached value. */
  boolean isNewer(@Nullable Object version, Object cached) {
    return false;
  }

  /** A query also offers rows that are cached already. Writing those would count as using them. */
  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    SessionState state = SessionState.of(session);
    boolean refresh = session.getCacheMode().getJpaStoreMode() == CacheStoreMode.REFRESH;
    return cache.putFromLoad(
        state,
        key,
        value,
        (missed, cached) ->
            !mayComeFromCache(state, missed)
                && (cached == null || missed || refresh || isNewer(version, cached)));
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version,
      boolean minimalPuts) {
    return putFromLoad(session, key, value, version);
  }

  /** Hears of an update that has yet to be committed. */
  final boolean refuseIfReadOnly() {
    if (strategy == AccessType.READ_ONLY) {
      throw new UnsupportedOperationException(
          "Region '"
              + region.getName()
              + "' is cached as READ_ONLY, but its data was updated. Use READ_WRITE");
    }
    return false;
  }

  /** Hears of a committed insert, which has no lock, or a committed update. */
  final boolean afterCommit(
      SharedSessionContractImplementor session, Object key, Object value, @Nullable SoftLock lock) {
    if (strategy == AccessType.NONSTRICT_READ_WRITE) {
      if (lock != null) {
        unlockItem(session, key, lock);
      }
      return false;
    }
    return cache.putAfterWrite(
        SessionState.of(session), key, value, lock == null ? null : take(session, lock));
  }

  @Override
  public SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, @Nullable Object version) {
    WriteLocks.Lock lock = cache.lock(key);
    SessionState.locksOf(session).put(lock, lock);
    return lock;
  }

  /** Locks a key until the transaction ends, unless it is held already. */
  final void hold(SharedSessionContractImplementor session, Object key) {
    SessionState.locksOf(session).computeIfAbsent(List.of(this, key), unused -> cache.lock(key));
  }

  /** The same for the whole region. */
  final void holdAll(SharedSessionContractImplementor session) {
    SessionState.locksOf(session).computeIfAbsent(cache, unused -> cache.lockAll());
  }

  /**
   * A lock lasts as long as its transaction. For a lock mode Hibernate unlocks at once, although it
   * may have forced a new version that is not yet committed.
   */
  @Override
  public void unlockItem(
      SharedSessionContractImplementor session, Object key, @Nullable SoftLock lock) {
    if (lock == null) {
      cache.evict(key);
    } else if (!session.isTransactionInProgress()) {
      take(session, lock).release();
    }
  }

  private static WriteLocks.Lock take(SharedSessionContractImplementor session, SoftLock lock) {
    SessionState.locksOf(session).remove(lock);
    return (WriteLocks.Lock) lock;
  }

  @Override
  public SoftLock lockRegion() {
    return cache.lockAll();
  }

  @Override
  public void unlockRegion(SoftLock lock) {
    ((WriteLocks.Lock) lock).release();
  }

  /** Hibernate holds the key's lock, whose release tells the other instances. */
  @Override
  public void remove(SharedSessionContractImplementor session, Object key) {
    cache.core.remove(key);
  }

  /** Hibernate holds the region's lock, but a stateless session's only for a moment. */
  @Override
  public void removeAll(SharedSessionContractImplementor session) {
    if (session instanceof StatelessSession && session.isTransactionInProgress()) {
      holdAll(session);
    }
    cache.core.clear();
  }

  @Override
  public boolean contains(Object key) {
    return cache.core.contains(key);
  }

  @Override
  public void evict(Object key) {
    cache.evict(key);
  }

  @Override
  public void evictAll() {
    cache.clear();
  }
}
