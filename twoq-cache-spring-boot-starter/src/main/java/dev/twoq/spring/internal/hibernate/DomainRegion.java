package dev.twoq.spring.internal.hibernate;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.metamodel.model.domain.NavigableRole;

/** A region of entities, collections and natural ids. */
final class DomainRegion extends CacheRegion implements DomainDataRegion {
  private final Map<NavigableRole, EntityDataAccess> entities = new HashMap<>();
  private final Map<NavigableRole, CollectionDataAccess> collections = new HashMap<>();
  private final Map<NavigableRole, NaturalIdDataAccess> naturalIds = new HashMap<>();
  private final boolean shared;

  DomainRegion(DomainDataRegionConfig config, RegionFactory factory, RegionCache cache) {
    super(config.getRegionName(), factory, cache);
    shared =
        config.getEntityCaching().size()
                + config.getCollectionCaching().size()
                + config.getNaturalIdCaching().size()
            > 1;
    for (var each : config.getEntityCaching()) {
      entities.put(
          each.getNavigableRole(), new EntityAccess(this, cache, keys("entity", each), each));
    }
    for (var each : config.getCollectionCaching()) {
      collections.put(
          each.getNavigableRole(),
          new CollectionAccess(this, cache, keys("collection", each), each.getAccessType()));
    }
    for (var each : config.getNaturalIdCaching()) {
      naturalIds.put(
          each.getNavigableRole(),
          new NaturalIdAccess(this, cache, keys("natural id", each), each.getAccessType()));
    }
  }

  private RegionKeys keys(String kind, DomainDataCachingConfig role) {
    return new RegionKeys(kind + " " + role.getNavigableRole().getFullPath(), shared);
  }

  @Override
  public EntityDataAccess getEntityDataAccess(NavigableRole role) {
    return requireNonNull(entities.get(role));
  }

  @Override
  public CollectionDataAccess getCollectionDataAccess(NavigableRole role) {
    return requireNonNull(collections.get(role));
  }

  @Override
  public NaturalIdDataAccess getNaturalIdDataAccess(NavigableRole role) {
    return requireNonNull(naturalIds.get(role));
  }
}
