package dev.twoq.spring.internal.hibernate;

import org.hibernate.cache.spi.ExtendedStatisticsSupport;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.stat.CacheRegionStatistics;

/** A region whose entries are in a cache. */
abstract class CacheRegion implements Region, ExtendedStatisticsSupport {
  final RegionCache cache;

  private final String name;
  private final RegionFactory factory;

  CacheRegion(String name, RegionFactory factory, RegionCache cache) {
    this.name = name;
    this.factory = factory;
    this.cache = cache;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public RegionFactory getRegionFactory() {
    return factory;
  }

  @Override
  public void clear() {
    cache.clear();
  }

  /** The factory closes the caches when it stops. */
  @Override
  public void destroy() {}

  @Override
  public long getElementCountInMemory() {
    return cache.core.size();
  }

  @Override
  public long getElementCountOnDisk() {
    return 0;
  }

  @Override
  public long getSizeInMemory() {
    return cache
        .core
        .snapshot()
        .bytes()
        .orElse(CacheRegionStatistics.NO_EXTENDED_STAT_SUPPORT_RETURN);
  }
}
