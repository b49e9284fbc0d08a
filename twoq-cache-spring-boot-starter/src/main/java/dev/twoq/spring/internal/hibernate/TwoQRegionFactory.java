package dev.twoq.spring.internal.hibernate;

import dev.twoq.spring.internal.registry.LibraryCaches;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.LogFactory;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.cfg.spi.DomainDataRegionBuildingContext;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsCacheFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.support.RegionNameQualifier;
import org.hibernate.cfg.CacheSettings;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Gives one persistence unit a cache for each region. {@link RegionCache} has the rule for
 * entities, collections and natural ids, and {@link TableChanges} the rule for queries.
 */
public final class TwoQRegionFactory implements RegionFactory {
  private final LibraryCaches caches;
  private final boolean evictCollections;
  private final AtomicBoolean listening = new AtomicBoolean();
  private final Map<String, RegionCache> regions = new ConcurrentHashMap<>();
  private volatile @Nullable String prefix;

  private TwoQRegionFactory(LibraryCaches caches, boolean evictCollections) {
    this.caches = caches;
    this.evictCollections = evictCollections;
  }

  /** Changes a persistence unit's properties so that it uses these caches. */
  public static void install(Map<String, Object> properties, LibraryCaches caches) {
    // RowChanges does that job, unless the application has switched it off.
    Object evict = properties.put(CacheSettings.AUTO_EVICT_COLLECTION_CACHE, "false");
    boolean evictCollections = evict == null || Boolean.parseBoolean(evict.toString().strip());
    Object replaced =
        properties.put(
            CacheSettings.CACHE_REGION_FACTORY, new TwoQRegionFactory(caches, evictCollections));
    if (replaced != null) {
      LogFactory.getLog("dev.twoq.spring")
          .warn(
              CacheSettings.CACHE_REGION_FACTORY
                  + " is '"
                  + replaced
                  + "', but that is ignored because twoq.hibernate.enabled is true");
    }
    properties.put(
        CacheSettings.QUERY_CACHE_FACTORY,
        (TimestampsCacheFactory) (cache, region) -> (TableChanges) region);
    properties.putIfAbsent(
        CacheSettings.USE_QUERY_CACHE,
        Objects.toString(properties.get(CacheSettings.USE_SECOND_LEVEL_CACHE), "true"));
  }

  @Override
  public void start(SessionFactoryOptions options, Map<String, Object> properties) {
    prefix = options.getCacheRegionPrefix();
  }

  @Override
  public void stop() {
    regions.keySet().forEach(caches::close);
    regions.clear();
  }

  /** A region of queries may have the same name as one of entities, and then shares its cache. */
  private RegionCache cacheOf(String region) {
    return regions.computeIfAbsent(
        qualify(region),
        name -> new RegionCache(caches.open(name, Map.of(), builder -> {}).store()));
  }

  /** Regions are built before the mappings that the listener needs. */
  @SuppressWarnings("serial")
  private void listenOnceBuilt(SessionFactoryImplementor factory) {
    if (!listening.getAndSet(true)) {
      factory.addObserver(
          new SessionFactoryObserver() {
            @Override
            public void sessionFactoryCreated(SessionFactory built) {
              RowChanges.listen(factory, evictCollections);
            }
          });
    }
  }

  @Override
  public DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    listenOnceBuilt(context.getSessionFactory());
    return new DomainRegion(config, this, cacheOf(config.getRegionName()));
  }

  @Override
  public QueryResultsRegion buildQueryResultsRegion(
      String name, SessionFactoryImplementor factory) {
    return new QueryRegion(name, this, cacheOf(name));
  }

  @Override
  public TimestampsRegion buildTimestampsRegion(String name, SessionFactoryImplementor factory) {
    listenOnceBuilt(factory);
    return new TableChanges(this, caches.registry.cluster());
  }

  @Override
  public CacheTransactionSynchronization createTransactionContext(
      SharedSessionContractImplementor session) {
    return new SessionState();
  }

  @Override
  public long nextTimestamp() {
    return ChangeHistory.now();
  }

  @Override
  public String qualify(String region) {
    String first = prefix;
    return first == null ? region : RegionNameQualifier.INSTANCE.qualify(first, region);
  }

  @Override
  public AccessType getDefaultAccessType() {
    return AccessType.READ_WRITE;
  }

  @Override
  public boolean isMinimalPutsEnabledByDefault() {
    return false;
  }
}
