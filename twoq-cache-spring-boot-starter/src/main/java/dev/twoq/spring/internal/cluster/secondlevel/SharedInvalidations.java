package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationHandler;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.invalidation.RecentChanges;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The invalidations of one cache, or of the tags, where the shared store has copies too. */
public final class SharedInvalidations {
  private static final int MAX_CLEARED_PREFIXES = 100_000;

  final InvalidationHandler handler;

  private final PendingDeletes deletes;
  private final RecentChanges recent;
  private final boolean prefixed;

  /** The prefixes cleared since {@link #clearEveryPrefix}; null if that has never been called. */
  private volatile @Nullable Map<CacheScope, Boolean> cleared;

  /** Takes whether the entries have prefixes that vary. */
  public SharedInvalidations(
      InvalidationHandler handler,
      PendingDeletes deletes,
      PendingDeletes.Deleter deleter,
      RecentChanges recent,
      boolean prefixed) {
    this.handler = handler;
    this.deletes = deletes;
    this.recent = recent;
    this.prefixed = prefixed;
    deletes.register(handler.name, deleter);
    handler.onLapsedDeletes(
        prefix -> {
          if (!prefixed || prefix != null) {
            var unused =
                deleteLater(new CacheScope(handler.name, prefixed ? prefix : null), null, null);
          }
        });
  }

  /** Has the others drop a key whose shared entry has been changed already. */
  void announce(CacheScope scope, Object key, byte[] entry) {
    byte[] encoded = handler.encode(key);
    remember(scope, encoded, entry);
    handler.send(scope, encoded);
  }

  /**
   * Deletes a shared entry, or all of the scope for null, and has the others drop it. See {@link
   * PendingDeletes#add}.
   */
  public CompletableFuture<?> deleteLater(
      CacheScope scope, @Nullable Object key, byte @Nullable [] entry) {
    byte[] encoded = handler.encode(key);
    remember(scope, encoded, entry);
    return deletes.add(scope, encoded, entry);
  }

  /** Prefixes that vary cannot be listed, so each is cleared when it is next used. */
  void clearEveryPrefix() {
    if (prefixed) {
      cleared = new ConcurrentHashMap<>();
    } else {
      var unused = deleteLater(new CacheScope(handler.name, null), null, null);
    }
  }

  /**
   * Begins the clear that a prefix may still need. Returns false if there are too many for that.
   */
  private boolean clearIfDue(CacheScope scope) {
    Map<CacheScope, Boolean> done = cleared;
    if (done == null || done.containsKey(scope)) {
      return true;
    }
    return done.size() < MAX_CLEARED_PREFIXES
        && done.computeIfAbsent(
            scope,
            due -> {
              var unused = deleteLater(due, null, null);
              return true;
            });
  }

  private void remember(CacheScope scope, byte @Nullable [] key, byte @Nullable [] entry) {
    recent.add(
        () -> {
          var unused = deletes.add(scope, key, entry);
          // This instance may have copied the old value back since.
          handler.drop(scope.prefix(), List.of(key == null ? MessageTrailer.allKeys() : key));
        });
  }

  /** See {@link RecentChanges#repetitions}. */
  int repetitions() {
    return recent.repetitions();
  }

  /**
   * Tells whether the store may hold an old value for this entry, because some instance has yet to
   * delete it.
   */
  public boolean isPending(CacheScope scope, byte[] entry) {
    return !clearIfDue(scope)
        || deletes.isPending(scope, entry)
        || handler.peerDeletes.covers(scope.prefix(), () -> deletes.slotOf(entry));
  }
}
