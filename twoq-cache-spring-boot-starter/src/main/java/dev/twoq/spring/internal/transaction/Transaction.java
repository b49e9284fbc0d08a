package dev.twoq.spring.internal.transaction;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * What one database transaction has done to the caches, and what must follow when it ends.
 *
 * <p>Until a commit, other threads still read the old rows and may cache them, so each change is
 * made (again) afterwards. After a rollback, whatever the transaction has stored is evicted.
 *
 * <p>A future that was started in the transaction may report on another thread, and after the end.
 * The methods that record something then return false.
 */
public final class Transaction {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** Deferred results are held strongly and outside any cache's bound. */
  private static final int MAX_DEFERRED_RESULTS = 1_000;

  private static final Object NULL = new Object();

  /** A stamp of {@link ChangeHistory}. The transaction may see the database as it was then. */
  public final long began;

  public final boolean readOnly;

  private final Map<ChangeTarget, PendingChanges> targets = new LinkedHashMap<>();
  private final TreeMap<Long, AfterEnd> results = new TreeMap<>();
  private final Map<Object, Long> savepoints = new WeakHashMap<>(0);
  private long order;

  /** The order of its last clear or eviction of tags, which may have removed what it had stored. */
  private long lastSweep;

  private volatile int suspensions;
  private volatile int savepointRollbacks;
  private final AtomicBoolean open = new AtomicBoolean(true);
  private volatile boolean failed;

  Transaction(long began, boolean readOnly) {
    this.began = began;
    this.readOnly = readOnly;
  }

  public boolean isOpen() {
    return open.get();
  }

  /**
   * Returns the same test in a form that may be kept for long, since it does not hold the
   * transaction.
   */
  public BooleanSupplier whileOpen() {
    return open::get;
  }

  /** Tells whether it has ended, and is not known to have committed. */
  public boolean hasFailed() {
    return failed;
  }

  /** Counts the times that its thread has left it, for another transaction or for none. */
  public int suspensions() {
    return suspensions;
  }

  synchronized void suspended() {
    suspensions = suspensions + 1;
  }

  public int savepointRollbacks() {
    return savepointRollbacks;
  }

  public synchronized boolean evicted(ChangeTarget target, List<Object> ids, boolean applied) {
    if (isOpen()) {
      PendingChanges changes = changing(target);
      ids.forEach(id -> change(changes, id, applied, null));
      lastSweep = target.evictsByKey() ? lastSweep : order;
    }
    return isOpen();
  }

  synchronized boolean cleared(ChangeTarget target, @Nullable String namespace, boolean applied) {
    if (isOpen()) {
      changing(target).cleared(namespace, applied);
      lastSweep = order;
    }
    return isOpen();
  }

  /**
   * Records a put.
   *
   * @param applied whether the value goes into the cache now
   * @param onCommit gives what makes or confirms the put. It is asked before the commit changes any
   *     cache
   */
  public synchronized boolean put(
      ChangeTarget target,
      Object id,
      @Nullable Object value,
      boolean applied,
      Supplier<Runnable> onCommit) {
    if (isOpen()) {
      change(changing(target), id, applied, onCommit).value = applied ? weakly(value) : null;
    }
    return isOpen();
  }

  private PendingChanges.Entry change(
      PendingChanges changes, Object id, boolean applied, @Nullable Supplier<Runnable> put) {
    PendingChanges.Entry entry = changes.touch(id, ++order);
    entry.changed = true;
    entry.applied |= applied;
    entry.put = put;
    entry.value = null;
    return entry;
  }

  /** Targets are kept in the order of their last change, since one cache may build on another. */
  private PendingChanges changing(ChangeTarget target) {
    PendingChanges known = targets.remove(target);
    PendingChanges changes = known == null ? new PendingChanges(target) : known;
    targets.put(target, changes);
    if (!changes.written) {
      changes.written = true;
      target.countWriters(1);
    }
    return changes;
  }

  /** Records that the result of a miss has been stored. */
  public synchronized boolean filled(ChangeTarget target, Object id, @Nullable Object value) {
    if (isOpen()) {
      PendingChanges.Entry entry =
          targets.computeIfAbsent(target, PendingChanges::new).touch(id, ++order);
      entry.applied = true;
      entry.value = weakly(value);
    }
    return isOpen();
  }

  /** Keeps something for its end, unless there are too many. */
  public synchronized boolean defer(AfterEnd result) {
    boolean kept = isOpen() && results.size() < MAX_DEFERRED_RESULTS;
    if (kept) {
      results.put(++order, result);
    }
    return kept;
  }

  /**
   * Makes an eviction after the commit. If too much is waiting for that already, it makes it now.
   */
  void onCommit(Runnable eviction) {
    AfterEnd waiting =
        (committed, rolledBack) -> {
          if (committed) {
            eviction.run();
          }
        };
    if (!defer(waiting)) {
      attempt(eviction);
    }
  }

  private static Reference<Object> weakly(@Nullable Object value) {
    return new WeakReference<>(value == null ? NULL : value);
  }

  public synchronized boolean hasCleared(ChangeTarget target) {
    PendingChanges changes = targets.get(target);
    return changes != null && changes.hasCleared();
  }

  /** Tells whether it has evicted, replaced or cleared the key. */
  public synchronized boolean hasChanged(ChangeTarget target, Object id) {
    PendingChanges changes = targets.get(target);
    return changes != null && changes.hasChanged(id);
  }

  /** Tells whether it has changed one of the ids in any target of this class. */
  public synchronized boolean hasChangedAny(Class<? extends ChangeTarget> kind, List<?> ids) {
    for (Map.Entry<ChangeTarget, PendingChanges> each : targets.entrySet()) {
      if (kind.isInstance(each.getKey()) && ids.stream().anyMatch(each.getValue()::hasChanged)) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether this very value is the last that it stored under the key. */
  public synchronized boolean hasStored(ChangeTarget target, Object id, @Nullable Object value) {
    PendingChanges changes = targets.get(target);
    return changes != null && changes.hasStored(id, value == null ? NULL : value, lastSweep);
  }

  synchronized void setSavepoint(Object savepoint) {
    savepoints.put(savepoint, order);
  }

  void rollBackTo(Object savepoint) {
    List<Runnable> steps = new ArrayList<>();
    synchronized (this) {
      savepointRollbacks = savepointRollbacks + 1;
      long mark = savepoints.getOrDefault(savepoint, 0L);
      if (mark < order) {
        targets.values().forEach(changes -> changes.rollBackTo(mark, steps));
        Map<Long, AfterEnd> undone = results.tailMap(mark, false);
        undone.values().forEach(result -> steps.add(() -> result.ended(false, true)));
        undone.clear();
      }
    }
    steps.forEach(Transaction::attempt);
  }

  /** Ends it, unless it has ended. If the outcome is unknown, both flags are set. */
  void end(boolean committed, boolean rolledBack) {
    List<Runnable> steps = new ArrayList<>();
    synchronized (this) {
      if (!isOpen()) {
        return;
      }
      failed = rolledBack;
      open.set(false);
      if (committed && targets.size() > 1) {
        // One cache may be refilled from another's old entry until both have been evicted from.
        targets.values().forEach(changes -> changes.addLocalEvictions(steps));
      }
      targets.values().forEach(changes -> attempt(() -> changes.end(committed, rolledBack, steps)));
      results.values().forEach(result -> steps.add(() -> result.ended(committed, rolledBack)));
      // It counts as a writer until its last change has been made.
      targets.forEach(
          (target, changes) -> {
            if (changes.written) {
              steps.add(() -> target.countWriters(-1));
            }
          });
      targets.clear();
      results.clear();
    }
    steps.forEach(Transaction::attempt);
  }

  /** A cache's failure must reach neither the transaction nor the other caches. */
  static void attempt(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException failure) {
      // Its message may quote a key.
      log.warn(
          "A change to a cache failed at the start or end of a transaction: "
              + failure.getClass().getName());
    }
  }
}
