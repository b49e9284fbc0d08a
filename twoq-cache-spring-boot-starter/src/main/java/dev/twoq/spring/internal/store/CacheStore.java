package dev.twoq.spring.internal.store;

import org.springframework.cache.Cache.ValueWrapper;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.remote.SecondLevel;
import dev.twoq.spring.internal.tags.EntryTags;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import dev.twoq.spring.internal.transaction.ChangeMode;
import dev.twoq.spring.internal.transaction.ChangeTarget;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;

/**
 * One cache with all its levels. Writes go through here, and so follow the caller's transaction.
 */
public final class CacheStore implements ChangeTarget {
  public final LocalStore local;
  public final CallOptions options;
  public final CacheWriter writer;
  public final @Nullable SecondLevel secondLevel;
  public final PendingRefreshes refreshes = new PendingRefreshes();
  public volatile @Nullable LoadListener listener;

  /** Makes a cache that is in no cluster. */
  public CacheStore(LocalStore local, CallOptions options) {
    this(local, options, local, null);
  }

  public CacheStore(
      LocalStore local,
      CallOptions options,
      CacheWriter writer,
      @Nullable SecondLevel secondLevel) {
    if (options.refreshExecutor() != null && !local.engine.refreshes()) {
      throw new InvalidSettingException(
          "refreshExecutor", options.refreshExecutor().getClass(), "it needs refreshAfter");
    }
    this.local = local;
    this.options = options;
    this.writer = writer;
    this.secondLevel = secondLevel;
  }

  /** Hears that a method with tags is about to use this cache. */
  public void expectTags() {
    local.expectTags();
    if (secondLevel != null) {
      secondLevel.expectTags();
    }
  }

  /** Returns null for no names. See {@link EntryTags} for the two times. */
  public @Nullable EntryTags tags(List<String> names, long loadBegan, long snapshot) {
    if (names.isEmpty()) {
      return null;
    }
    expectTags();
    return new EntryTags(names, loadBegan, snapshot, local.manager);
  }

  /**
   * Stores a value that has been written to the source. If another thread has changed the key since
   * the write began, nobody can tell which value is the newer, and the key is evicted.
   */
  public void put(Object id, @Nullable Object value, PutDetails details, ChangeMode mode) {
    if (mode.origin() != null && mode.origin().hasFailed()) {
      mode.evict(this, List.of(id));
      return;
    }
    Transaction transaction = mode.transaction();
    if (transaction == null) {
      write(id, value, details, true, mode.async());
      return;
    }
    PutDetails dated = details.since(ChangeHistory.onThisThread(transaction.began));
    Runnable onCommit =
        mode.deferred()
            ? withValue(
                new SoftReference<>(boxed(value)), id, held -> write(id, held, dated, true, false))
            : confirmation(id, value, dated, transaction);
    if (!transaction.put(this, id, value, !mode.deferred(), onCommit)) {
      put(id, value, details, mode);
    } else if (!mode.deferred()) {
      write(id, value, dated, false, mode.async());
    }
  }

  private void write(
      Object id, @Nullable Object value, PutDetails details, boolean committed, boolean async) {
    EntryTags tags = tags(details.tags(), details.loadBegan(), details.snapshot());
    // The claim is opened before the history is read, so that no other write can slip between them.
    Miss<Object> claim =
        tags == null && details.snapshot() == ChangeHistory.UNDATED
            ? null
            : local.engine.openMiss(id, false);
    boolean overtaken = local.changedSince(id, details.snapshot());
    if (committed) {
      recordChange(List.of(id));
    }
    try {
      if (overtaken || !writer.put(id, value, tags, claim, async)) {
        writer.evict(List.of(id), async);
      }
    } catch (RuntimeException refused) {
      if (claim != null) {
        claim.abandon();
      }
      throw refused;
    }
  }

  /**
   * Returns what keeps a put at the commit. It does not write again, which the eviction policy
   * would take for a second use, unless the transaction's own clear has just been repeated.
   */
  private Runnable confirmation(
      Object id, @Nullable Object value, PutDetails details, Transaction transaction) {
    boolean afterClear = transaction.hasCleared(this);
    return withValue(
        new WeakReference<>(boxed(value)),
        id,
        held -> {
          if (afterClear) {
            write(id, held, details, true, false);
            return;
          }
          boolean overtaken = local.changedSince(id, details.snapshot());
          recordChange(List.of(id));
          local.engine.cancelMisses(id);
          if (!overtaken && local.holds(id, held)) {
            writer.confirm(id, held);
          } else {
            writer.evict(List.of(id), false);
          }
        });
  }

  /** Returns a step for the commit, which evicts the key if its value is gone or is refused. */
  private Runnable withValue(
      Reference<Object> reference, Object id, Consumer<@Nullable Object> step) {
    return () -> {
      Object value = reference.get();
      boolean done = false;
      try {
        if (value != null) {
          step.accept(LocalStore.unmarked(value));
          done = true;
        }
      } finally {
        if (!done) {
          recordChange(List.of(id));
          writer.evict(List.of(id), false);
        }
      }
    };
  }

  private static Object boxed(@Nullable Object value) {
    return value == null ? NullValue.INSTANCE : value;
  }

  /** Stores at once, whatever the mode, and returns the value that was there, if any. */
  public Cache.@Nullable ValueWrapper putIfAbsent(
      Object id, @Nullable Object value, Supplier<Cache.@Nullable ValueWrapper> lookUp) {
    Cache.ValueWrapper present = writer.putIfAbsent(id, value, lookUp);
    Transaction transaction = present == null ? Transactions.current() : null;
    if (transaction != null) {
      PutDetails dated = PutDetails.NONE.since(ChangeHistory.onThisThread(ChangeHistory.now()));
      transaction.put(this, id, value, true, confirmation(id, value, dated, transaction));
    }
    return present;
  }

  @Override
  public boolean evictNow(List<Object> ids, boolean async) {
    return writer.evict(ids, async);
  }

  @Override
  public boolean clearNow(@Nullable String namespace, boolean async) {
    return writer.clear(namespace, async);
  }

  @Override
  public void recordChange(@Nullable List<Object> ids) {
    local.recordChange(ids);
  }

  @Override
  public @Nullable String namespaceOf(Object id) {
    return local.namespaces == null ? null : local.namespaces.namespaceOf(id);
  }

  @Override
  public void countWriters(int change) {
    local.countWriters(change);
  }
}
