package dev.twoq.spring.internal.managers;

import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.tags.TagEvictor;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.CacheManager;

/**
 * Takes a {@code @CacheEvictTag} to all the managers: the beans, and any other that an annotation
 * has used.
 */
public final class TagEvictionRouter implements Consumer<TagEvictor> {
  private static final String SPRINGS_PROXY =
      "org.springframework.cache.transaction.TransactionAwareCacheManagerProxy";

  private final ListableBeanFactory beans;
  private final ManagerFinder finder;
  private volatile boolean searched;

  /** Whether the application has its changes wait for the commit without telling our manager. */
  private volatile boolean behindSpringsProxy;

  /** Replaced whole under this object's monitor, so that a miss can test it without a lock. */
  private volatile List<WeakReference<TagEvictor>> known = List.of();

  private boolean anyEviction;

  public TagEvictionRouter(ListableBeanFactory beans, ManagerFinder finder) {
    this.beans = beans;
    this.finder = finder;
  }

  /** Hears of a manager whose cache is being used. */
  @Override
  public void accept(TagEvictor manager) {
    List<WeakReference<TagEvictor>> all = known;
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).refersTo(manager)) {
        return;
      }
    }
    add(manager);
  }

  /**
   * A newly found manager has missed the evictions so far, so it discards its tagged loads in
   * flight.
   */
  private synchronized void add(TagEvictor manager) {
    List<TagEvictor> all = managers();
    if (!all.contains(manager)) {
      if (anyEviction) {
        manager.clock.outdateAll();
      }
      known = Stream.concat(all.stream(), Stream.of(manager)).map(WeakReference::new).toList();
    }
  }

  private List<TagEvictor> managers() {
    return known.stream().flatMap(each -> Stream.ofNullable(each.get())).toList();
  }

  /** Takes whether to evict even in a transaction whose changes are deferred. */
  public void evict(Set<String> tags, boolean immediately, ChangeMode mode) {
    if (tags.isEmpty()) {
      return;
    }
    if (!searched) {
      finder.registries(beans).values().forEach(registry -> accept(registry.tags()));
      behindSpringsProxy =
          Arrays.stream(
                  BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, CacheManager.class))
              .map(name -> beans.getType(name, false))
              .anyMatch(type -> type != null && type.getName().equals(SPRINGS_PROXY));
      searched = true;
    }
    if (immediately) {
      forEviction().evictAs(tags, mode);
    } else {
      forEviction().evict(tags, mode.withDeferred(behindSpringsProxy));
    }
  }

  private synchronized ManagerGroup forEviction() {
    anyEviction = true;
    return new ManagerGroup(managers());
  }
}
