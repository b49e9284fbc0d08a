package dev.twoq.spring.internal.tables;

import dev.twoq.spring.internal.content.Content;
import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadReads;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.tables.jdbc.PendingWrites;
import dev.twoq.spring.internal.tables.sessions.Sessions;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One cache with {@code track-tables}: what it may store and serve, and which tables evict from it.
 */
public final class TrackedCache implements ReadTracker {
  /**
   * One table that entries have depended on.
   *
   * @param name {@code *} for all tables
   * @param entries those that depend on it now
   * @param evictions those that its writes have evicted
   */
  public record Table(String name, long entries, long evictions) {}

  private final LocalStore cache;
  private final @Nullable Findings findings;
  private final Sessions sessions;
  private final Map<String, LongAdder> evictions = new ConcurrentHashMap<>();
  private final LongAdder unseen = new LongAdder();
  private final LongAdder bypasses = new LongAdder();

  TrackedCache(LocalStore cache, @Nullable Findings findings, Sessions sessions) {
    this.cache = cache;
    this.findings = findings;
    this.sessions = sessions;
  }

  @Override
  public boolean callerMayHaveWritten(boolean writing) {
    return PendingWrites.anyOnThisThread() || (writing && sessions.mayHaveChanges());
  }

  @Override
  public boolean lacksCallersWrites(List<String> tags, boolean writing) {
    return PendingWrites.touchOnThisThread(tags) || (writing && sessions.mayHaveChanges());
  }

  @Override
  public void countBypass() {
    bypasses.increment();
  }

  @Override
  public <R extends @Nullable Object> R load(Supplier<R> source) {
    LoadContext load = LoadContext.current();
    if (load == null) {
      return source.get();
    }
    Transaction transaction = Transactions.current();
    if (transaction != null && !transaction.readOnly && sessions.mayHaveChanges()) {
      load.note(LoadReads.UNCOMMITTED);
    }
    Runnable exit = sessions.enter(load);
    try {
      return source.get();
    } finally {
      exit.run();
    }
  }

  @Override
  public boolean admits(@Nullable Object value, List<String> tags, @Nullable Origin origin) {
    if (origin != null && sessions.haveDetachedEntity(origin.arguments())) {
      reportUnseen(
          "it was given an entity that had been read earlier. Pass the entity's id instead",
          origin);
      return false;
    }
    String lazy = Content.lazyPartOf(value);
    if (lazy != null) {
      report(
          FindingCode.LAZY_VALUE,
          "its part "
              + lazy
              + " can still load from the database, and that would not be seen. Fetch it in the query, or return a record with just the data that you need",
          origin);
      return false;
    }
    for (String tag : tags) {
      if (!tag.equals(TableTags.EVERY)) {
        evicted(tag, 0);
      }
    }
    return true;
  }

  @Override
  public void reportUnseen(String reason, @Nullable Origin origin) {
    report(FindingCode.UNSEEN_READS, reason, origin);
  }

  private void report(FindingCode code, String reason, @Nullable Origin origin) {
    unseen.increment();
    if (findings != null && cache.engine.isOn()) {
      findings.report(
          new Finding(
              code,
              cache.name,
              origin == null ? "(a call by hand, or through a wrapper)" : origin.inspector().name,
              "The cache tracks tables, and has not stored a result because " + reason + "."));
    }
  }

  @Override
  public void evicted(String tag, int entries) {
    String table = TableTags.tableOf(tag);
    if (table != null) {
      evictions.computeIfAbsent(table, first -> new LongAdder()).add(entries);
    }
  }

  /** Returns the tables, with those that have evicted most first. */
  public List<Table> tables() {
    return evictions.entrySet().stream()
        .map(each -> new Table(each.getKey(), entriesOf(each.getKey()), each.getValue().sum()))
        .sorted(Comparator.comparingLong(Table::evictions).reversed().thenComparing(Table::name))
        .toList();
  }

  private long entriesOf(String table) {
    return table.equals(TableTags.ALL_TABLES)
        ? cache.engine.countTagged(TableTags.ANY_TABLE)
        : (long) cache.engine.countTagged(TableTags.table(table))
            + cache.engine.countTagged(TableTags.rows(table));
  }

  /** Counts the results that were not stored because their reads could not be seen. */
  public long unseenLoads() {
    return unseen.sum();
  }

  /** Counts the look-ups that missed because their transaction may have written. */
  public long bypasses() {
    return bypasses.sum();
  }
}
