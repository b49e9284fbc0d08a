package dev.twoq.spring.internal.hibernate;

import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * When each table was last written, on any instance. A query result is up to date if none of its
 * tables is being written, or has been since its transaction began. This is no cache: it has one
 * time for each table, and never forgets one.
 */
final class TableChanges implements TimestampsCache, TimestampsRegion {
  /** The name in a message, with the version of its format. The keys are tables' names. */
  private static final String TOPIC = "\u0001twoq:hibernate-tables:1";

  private final RegionFactory factory;
  private final Map<String, Long> changed = new ConcurrentHashMap<>();
  private final AtomicLong allChanged = new AtomicLong();
  private final WriteLocks locks = new WriteLocks(table -> written((String) table));
  private final Consumer<String> otherInstances;

  TableChanges(RegionFactory factory, @Nullable ClusterSupport cluster) {
    this.factory = factory;
    otherInstances = cluster == null ? table -> {} : cluster.exchangeChanges(TOPIC, this::record);
  }

  /** Takes null for all tables. */
  private void record(@Nullable String table) {
    if (table == null) {
      allChanged.accumulateAndGet(ChangeHistory.now(), Math::max);
    } else {
      changed.merge(table, ChangeHistory.now(), Math::max);
    }
  }

  private void written(String table) {
    record(table);
    otherInstances.accept(table);
  }

  @Override
  public void preInvalidate(String[] tables, SharedSessionContractImplementor session) {
    for (String table : tables) {
      SessionState.locksOf(session).computeIfAbsent(table, locks::lock);
    }
  }

  @Override
  public void invalidate(String[] tables, SharedSessionContractImplementor session) {
    for (String table : tables) {
      WriteLocks.Lock lock = SessionState.locksOf(session).remove(table);
      if (lock == null) {
        written(table);
      } else {
        lock.release();
      }
    }
  }

  @Override
  public boolean isUpToDate(
      String[] tables, Long readAt, SharedSessionContractImplementor session) {
    return isUpToDate(Arrays.asList(tables), readAt, session);
  }

  @Override
  public boolean isUpToDate(
      Collection<String> tables, Long readAt, SharedSessionContractImplementor session) {
    boolean upToDate = allChanged.get() < readAt;
    for (String table : tables) {
      // The lock comes first, since a change is recorded before its lock is released.
      upToDate &= locks.count(table) == 0 && changed.getOrDefault(table, 0L) < readAt;
    }
    SessionState state = SessionState.of(session);
    Consumer<Boolean> lookUp = state.queryLookUp;
    state.queryLookUp = null;
    if (lookUp != null) {
      lookUp.accept(upToDate);
    }
    return upToDate;
  }

  /** Outdates every result, where forgetting the times would revive old ones. */
  @Override
  public void clear() {
    record(null);
  }

  // Hibernate also wants a region for the times. It uses that only through the methods above.

  @Override
  public TimestampsRegion getRegion() {
    return this;
  }

  @Override
  public @Nullable Object getFromCache(Object table, SharedSessionContractImplementor session) {
    return changed.get(table.toString());
  }

  @Override
  public void putIntoCache(Object table, Object time, SharedSessionContractImplementor session) {
    written(table.toString());
  }

  @Override
  public String getName() {
    return RegionFactory.DEFAULT_UPDATE_TIMESTAMPS_REGION_UNQUALIFIED_NAME;
  }

  @Override
  public RegionFactory getRegionFactory() {
    return factory;
  }

  @Override
  public void destroy() {}
}
