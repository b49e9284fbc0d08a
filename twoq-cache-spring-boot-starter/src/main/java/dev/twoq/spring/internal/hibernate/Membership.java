package dev.twoq.spring.internal.hibernate;

import java.util.Arrays;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.type.EntityType;
import org.jspecify.annotations.Nullable;

/**
 * How the rows of one entity type belong to a cached collection. A written row locks the
 * collections of its old and new parents. If it does not tell who those are, it locks the region.
 */
final class Membership {
  private static final int UNKNOWN = -1;

  private final CollectionPersister collection;
  private final CollectionAccess access;

  /** Where the parent is in a row's state. */
  private final int parent;

  /** Whether a row's other columns decide if it is an element, or at which place. */
  private final boolean followsState;

  Membership(CollectionPersister collection, CollectionAccess access, EntityPersister element) {
    this.collection = collection;
    this.access = access;
    parent = placeOfParent(collection, element);
    followsState =
        collection.hasOrdering()
            || collection.hasIndex()
            || collection.getAttributeMapping().hasWhereRestrictions()
            || element.getRootEntityDescriptor().hasWhereRestrictions();
  }

  private static int placeOfParent(CollectionPersister collection, EntityPersister element) {
    int place = Arrays.asList(element.getPropertyNames()).indexOf(collection.getMappedByProperty());
    return place != UNKNOWN
            && collection.isOneToMany()
            && element.getPropertyInsertability()[place]
            && element.getPropertyTypes()[place] instanceof EntityType reference
            && reference.isReferenceToPrimaryKey()
        ? place
        : UNKNOWN;
  }

  /** Tells whether the elements' own collections write the join table. */
  boolean isInverseManyToMany() {
    return collection.isInverse() && !collection.isOneToMany();
  }

  void rowWritten(
      SharedSessionContractImplementor session,
      @Nullable Object @Nullable [] before,
      @Nullable Object @Nullable [] after,
      boolean update) {
    if (parent == UNKNOWN || before == null || after == null) {
      lockAll(session);
    } else if (before[parent] != after[parent]) {
      lock(session, before[parent]);
      lock(session, after[parent]);
    } else if (!update || followsState) {
      lock(session, after[parent]);
    }
  }

  private void lock(SharedSessionContractImplementor session, @Nullable Object owner) {
    if (owner == LazyPropertyInitializer.UNFETCHED_PROPERTY || spansTenants(session)) {
      lockAll(session);
    } else if (owner != null) {
      LazyInitializer proxy = HibernateProxy.extractLazyInitializer(owner);
      Object id =
          proxy == null
              ? collection.getOwnerEntityPersister().getIdentifier(owner, session)
              : proxy.getInternalIdentifier();
      if (id != null) {
        access.hold(
            session,
            access.generateCacheKey(
                id, collection, session.getFactory(), session.getTenantIdentifier()));
      }
    }
  }

  private static boolean spansTenants(SharedSessionContractImplementor session) {
    Object tenant = session.getTenantIdentifierValue();
    var tenants = session.getFactory().getCurrentTenantIdentifierResolver();
    return tenant != null && tenants != null && tenants.isRoot(tenant);
  }

  void lockAll(SharedSessionContractImplementor session) {
    access.holdAll(session);
  }
}
