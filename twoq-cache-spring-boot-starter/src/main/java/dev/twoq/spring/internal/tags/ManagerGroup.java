package dev.twoq.spring.internal.tags;

import dev.twoq.spring.internal.transaction.ChangeMode;
import dev.twoq.spring.internal.transaction.ChangeTarget;
import dev.twoq.spring.internal.transaction.Transaction;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some managers from which tags are evicted together, on every instance. They go together because a
 * load in one may build on an entry that another still holds.
 */
public record ManagerGroup(List<TagEvictor> managers) implements ChangeTarget {
  /** Evicts. In a transaction, managers that are transaction-aware wait for the commit. */
  public void evict(Collection<String> tags, ChangeMode mode) {
    for (boolean deferred : List.of(false, true)) {
      new ManagerGroup(
              managers.stream()
                  .filter(each -> (mode.deferred() || each.transactionAware) == deferred)
                  .toList())
          .evictAs(tags, mode.withDeferred(deferred));
    }
  }

  /** Evicts in this mode, whatever the managers' settings. */
  public void evictAs(Collection<String> tags, ChangeMode mode) {
    if (!managers.isEmpty()) {
      mode.evict(this, List.copyOf(TagEvictor.withAny(tags)));
    }
  }

  /** Evicts for a write that has been committed, whatever transaction the thread is in. */
  public void evictCommitted(Collection<String> tags) {
    List<String> all = TagEvictor.withAny(tags);
    TagEvictor.record(all);
    remove(all, false);
  }

  /** Tells whether a transaction has evicted one of these tags. */
  public static boolean anyEvictedIn(Transaction transaction, List<String> tags) {
    return transaction.hasChangedAny(ManagerGroup.class, tags);
  }

  @Override
  public boolean evictNow(List<Object> ids, boolean async) {
    return remove(ids.stream().map(String.class::cast).toList(), async);
  }

  @Override
  public boolean clearNow(@Nullable String namespace, boolean async) {
    return remove(null, async);
  }

  @Override
  public void recordChange(List<Object> ids) {
    TagEvictor.record(ids);
  }

  @Override
  public void recordClear(@Nullable String namespace) {
    TagEvictor.record(null);
  }

  @Override
  public void countWriters(int change) {
    managers.forEach(manager -> manager.writers.addAndGet(change));
  }

  /** The second level comes first, or a miss would copy from it what has just been removed here. */
  private boolean remove(@Nullable List<String> tags, boolean async) {
    List<Runnable> waits = new ArrayList<>(0);
    TagEvictor.fenced(
        managers,
        tags,
        () -> {
          List<TagPublisher> told = new ArrayList<>(0);
          for (TagEvictor manager : managers) {
            TagPublisher cluster = manager.cluster;
            if (cluster != null && !told.contains(cluster)) {
              told.add(cluster);
              waits.add(
                  cluster.evictTags(
                      tags == null
                          ? null
                          : tags.stream().filter(tag -> !tag.equals(TagNames.ANY)).toList()));
            }
          }
          managers.forEach(manager -> manager.sweep(tags));
        });
    if (!async) {
      waits.forEach(Runnable::run);
    }
    return true;
  }
}
