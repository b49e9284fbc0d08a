package dev.twoq.spring.internal.hibernate;

import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * A region of query results. Hibernate finds a result here, and then asks {@link TableChanges}
 * whether it is up to date. Only that answer tells a hit from a miss.
 */
final class QueryRegion extends CacheRegion implements QueryResultsRegion {
  QueryRegion(String name, RegionFactory factory, RegionCache cache) {
    super(name, factory, cache);
  }

  @Override
  public @Nullable Object getFromCache(Object key, SharedSessionContractImplementor session) {
    SessionState state = SessionState.of(session);
    Object result = cache.core.peek(key);
    if (result == null) {
      cache.miss(state, key);
    } else {
      state.queryLookUp = upToDate -> count(state, key, upToDate);
    }
    return result;
  }

  private void count(SessionState session, Object key, boolean hit) {
    session.lastEntityWasCached = hit;
    if (hit) {
      session.hadQueryHit = true;
      var unused = cache.core.get(key);
    } else {
      cache.miss(session, key);
    }
  }

  /**
   * Hibernate dates a result by its session. One that borrows a connection is younger than the
   * snapshot that it reads, so its results are not kept.
   */
  @Override
  public void putIntoCache(Object key, Object result, SharedSessionContractImplementor session) {
    SessionState state = SessionState.of(session);
    cache.putFromLoad(
        state,
        key,
        result,
        (missed, cached) -> state == session.getCacheTransactionSynchronization());
  }
}
