package dev.twoq.spring.internal.tables;

import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.tables.jdbc.Evictions;
import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.tags.TagEvictor;
import dev.twoq.spring.internal.tags.TagNames;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the tags of writes to every manager, since an entry in any may inherit them. */
final class ManagerEvictions implements Evictions {
  private volatile ManagerGroup managers = new ManagerGroup(List.of());

  /** What has been written before all the managers were known. It is null from then on. */
  private volatile @Nullable Set<String> early = new HashSet<>();

  synchronized void add(TagEvictor manager) {
    if (!managers.managers().contains(manager)) {
      managers =
          new ManagerGroup(
              Stream.concat(managers.managers().stream(), Stream.of(manager)).toList());
    }
  }

  /** Tells the other instances of what start-up has written, as a migration does. */
  void start() {
    Set<String> written;
    synchronized (this) {
      written = early;
      early = null;
    }
    if (written != null && !written.isEmpty()) {
      managers.evictCommitted(written.contains(TagNames.ANY) ? TableTags.WRITE_ALL : written);
    }
  }

  private synchronized void remember(Collection<String> tags) {
    Set<String> written = early;
    if (written != null) {
      TagNames.merge(written, List.copyOf(tags));
    }
  }

  @Override
  public void committed(Collection<String> tags) {
    if (early != null) {
      remember(tags);
    }
    managers.evictCommitted(tags);
  }

  @Override
  public void inTransaction(Collection<String> tags) {
    managers.evictAs(tags, ChangeMode.IMMEDIATE);
  }
}
