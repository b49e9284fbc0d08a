package dev.twoq.spring.internal.store;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.copy.Copier;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.remote.SecondLevel;
import dev.twoq.spring.internal.tags.EntryTags;
import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.tags.TagEvictionClock;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import dev.twoq.spring.internal.transaction.ChangeMode;
import dev.twoq.spring.internal.transaction.ChangeTarget;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import dev.twoq.spring.internal.verify.Verifier;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;
import org.springframework.core.ResolvableType;

/**
 * One cache with all its levels. Writes go through here, and so follow the caller's transaction.
 */
public final class CacheStore implements ChangeTarget {
  public static final String NEEDS_TTL =
      "a cache that tracks tables needs a ttl, as the limit on what it cannot see, such as another program's writes or a lagging replica";

  public final LocalStore local;
  public final CallOptions options;
  public final CacheWriter writer;
  public final @Nullable SecondLevel secondLevel;
  public final PendingRefreshes refreshes = new PendingRefreshes();
  public final @Nullable Verifier verifier;

  public final @Nullable ReadTracker tracker;
  private final @Nullable Copier copier;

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
    if (options.tracker() != null && !local.engine.settings().containsKey("ttl")) {
      throw new InvalidSettingException("trackTables", true, NEEDS_TTL);
    }
    this.local = local;
    this.options = options;
    this.writer = writer;
    this.secondLevel = secondLevel;
    Findings findings = options.findings();
    verifier =
        options.verify() > 0 && findings != null
            ? new Verifier(
                local.name, local.core, options.verify(), options.verifyLimit(), findings)
            : null;
    copier =
        options.copy()
            ? Copier.of(
                local.name, options.copier(), secondLevel == null ? null : secondLevel::roundTrip)
            : null;
    tracker = options.tracker() == null ? null : options.tracker().track(local, findings);
    if (tracker != null) {
      expectTags();
    }
  }

  public boolean copies() {
    return copier != null;
  }

  public boolean isClustered() {
    return writer != local;
  }

  /**
   * Returns what is to be stored for a value: a copy, if the cache makes copies. Every value passes
   * here on its way in. Throws if it cannot be copied.
   *
   * @param loaded whether it is the result of a miss
   */
  public @Nullable Object takeIn(
      Object id, @Nullable Object value, @Nullable Origin origin, boolean loaded) {
    Findings findings = options.findings();
    if (origin != null
        && findings != null
        && findings.areWanted()
        && origin.inspector().isDue()
        && local.engine.isOn()) {
      origin.inspector().inspect(findings, local.name, Scoped.keyOf(id), value);
    }
    Object stored =
        copier == null || !local.engine.isOn()
            ? value
            : copier.copy(
                value, origin == null ? ResolvableType.NONE : origin.inspector().valueType);
    if (verifier != null) {
      Transaction own = Transactions.current();
      verifier.stored(
          id, stored, loaded ? origin : null, own == null || own.readOnly ? null : own.whileOpen());
    }
    return stored;
  }

  /** Returns what a caller gets for a stored value. Every value passes here on its way out. */
  public @Nullable Object handOut(@Nullable Object stored) {
    return copier == null ? stored : copier.copy(stored, ResolvableType.NONE);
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
    boolean committed = mode.mayHaveCommitted();
    if (!mode.deferred()) {
      // If the value is refused, the commit must still evict the old one.
      transaction.evicted(this, List.of(id), true);
      write(id, value, dated, committed, mode.async());
    } else if (committed) {
      mode.evict(this, List.of(id));
    }
    if (!transaction.put(
        this,
        id,
        value,
        !mode.deferred(),
        atCommit(id, value, dated, transaction, mode.deferred()))) {
      // It has ended meanwhile, on another thread.
      mode.evict(this, List.of(id));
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
   * Returns what makes a deferred put at the commit, or keeps one that has been made. It evicts the
   * key if it cannot.
   */
  private Supplier<Runnable> atCommit(
      Object id,
      @Nullable Object value,
      PutDetails details,
      Transaction transaction,
      boolean deferred) {
    Object boxed = value == null ? NullValue.INSTANCE : value;
    Reference<Object> reference =
        deferred ? new SoftReference<>(boxed) : new WeakReference<>(boxed);
    int suspensions = transaction.suspensions();
    // The transaction's own earlier evictions are repeated first, and take this value with them.
    boolean followsSweep =
        !deferred
            && (transaction.hasCleared(this)
                || ManagerGroup.anyEvictedIn(transaction, details.tags()));
    // A copy lacks what the commit has changed in the original, such as an entity's version.
    boolean outdated = copier != null && Copier.isNeededFor(value);
    return () -> {
      // What this thread has changed outside the transaction since the put is another writer's
      // change.
      long snapshot =
          transaction.suspensions() == suspensions
              ? details.snapshot()
              : ChangeHistory.onAnyThread(details.snapshot());
      Object held = outdated ? null : reference.get();
      // If the value has gone by now, an eviction that came after the put may have taken it.
      boolean rewrites = followsSweep && held != null && local.holds(id, LocalStore.unmarked(held));
      return () -> {
        boolean kept = false;
        try {
          if (held != null && (deferred || rewrites)) {
            long loadBegan = rewrites ? TagEvictionClock.now() : details.loadBegan();
            write(
                id,
                LocalStore.unmarked(held),
                new PutDetails(details.tags(), loadBegan, snapshot),
                true,
                false);
            kept = true;
          } else if (held != null) {
            kept = confirm(id, LocalStore.unmarked(held), snapshot);
          }
        } finally {
          if (!kept) {
            recordChange(List.of(id));
            writer.evict(List.of(id), false);
          }
        }
      };
    };
  }

  /**
   * Keeps a committed put without writing it again, which the eviction policy would take for a
   * second use.
   */
  private boolean confirm(Object id, @Nullable Object value, long snapshot) {
    boolean overtaken = local.changedSince(id, snapshot);
    recordChange(List.of(id));
    local.engine.cancelMisses(id);
    boolean stands = !overtaken && local.holds(id, value);
    if (stands) {
      writer.confirm(id, value);
    }
    return stands;
  }

  /** Stores at once, whatever the mode, and returns the value that was there, if any. */
  public Cache.@Nullable ValueWrapper putIfAbsent(
      Object id, @Nullable Object value, Supplier<Cache.@Nullable ValueWrapper> lookUp) {
    Cache.ValueWrapper present = writer.putIfAbsent(id, value, lookUp);
    Transaction transaction = present == null ? Transactions.current() : null;
    if (transaction != null) {
      PutDetails dated = PutDetails.NONE.since(ChangeHistory.onThisThread(ChangeHistory.now()));
      transaction.put(this, id, value, true, atCommit(id, value, dated, transaction, false));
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
  public void recordChange(List<Object> ids) {
    local.recordChange(ids);
  }

  @Override
  public void recordClear(@Nullable String namespace) {
    local.recordClear(namespace);
  }

  @Override
  public @Nullable String namespaceOf(Object id) {
    return local.namespaceOf(id);
  }

  @Override
  public void countWriters(int change) {
    local.countWriters(change);
  }

  @Override
  public boolean evictsByKey() {
    return true;
  }

  @Override
  public void dropLocally(List<Object> ids, List<@Nullable String> namespaces) {
    namespaces.forEach(namespace -> local.clear(namespace, true));
    local.evict(ids, true);
  }
}
