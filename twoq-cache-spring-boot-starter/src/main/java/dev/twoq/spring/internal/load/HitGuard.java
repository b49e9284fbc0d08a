package dev.twoq.spring.internal.load;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.tags.TagNames;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rules that make a hit depend on who asks. They cost a thread-local, and so apply only while a
 * cache {@linkplain LocalStore#isGuarded is guarded}.
 */
public final class HitGuard {
  private HitGuard() {}

  /** See {@link Engine#hit}. A hit passes its tags to the load that this thread is running. */
  public static @Nullable Object hit(CacheStore store, Object id) {
    LocalStore local = store.local;
    if (local.isGuarded()
        && (isBeingLoadedByCaller(store, id) || isHiddenByTransaction(store, id))) {
      return Engine.NO_HIT;
    }
    Object value = local.engine.hit(id);
    // Asked again, since the cache's first tags may have arrived with this value.
    if (local.isGuarded() && value != Engine.NO_HIT) {
      passTagsUp(store, id, value);
    }
    return value == Engine.NO_HIT ? value : store.handOut(value);
  }

  public static void passTagsUp(CacheStore store, Object id, @Nullable Object value) {
    LoadContext enclosing =
        store.local.mayHaveTags() || store.local.hasUntrackedReads() ? LoadContext.current() : null;
    if (enclosing != null) {
      enclosing.inheritFrom(store, id, value);
    }
  }

  /** If an inner call hit the old value, the outer one would store that again as if it were new. */
  public static boolean isBeingLoadedByCaller(CacheStore store, Object id) {
    return callersLoadOf(store, id) != null;
  }

  /**
   * The same for a plain {@code get}, such as that of the interceptor inside a Feign client. The
   * load remembers the miss, so that the {@code put} which follows is not taken for a write.
   */
  public static boolean missesInsideLoad(CacheStore store, Object id) {
    PendingPut load = callersLoadOf(store, id);
    if (load != null) {
      load.missedInside = true;
    }
    return load != null;
  }

  /**
   * Tells whether a plain {@code put} follows such a miss. The enclosing load stores the key
   * instead.
   */
  public static boolean fillsInsideLoad(CacheStore store, Object id) {
    PendingPut load = callersLoadOf(store, id);
    return load != null && load.missedInside;
  }

  private static @Nullable PendingPut callersLoadOf(CacheStore store, Object id) {
    LoadContext enclosing = LoadContext.current();
    return enclosing == null ? null : enclosing.loadOf(store, id);
  }

  /**
   * A transaction must see its own writes. Once it has evicted or replaced a key, it may hit only
   * what it has stored itself: any other value was read without those writes.
   */
  public static boolean isHiddenByTransaction(CacheStore store, Object id) {
    Transaction transaction = Transactions.current();
    if (store.tracker != null
        && lacksOwnWrites(
            store.tracker, store.local, id, transaction != null && !transaction.readOnly)) {
      return true;
    }
    if (transaction == null) {
      return false;
    }
    LocalStore local = store.local;
    boolean keyChanged = transaction.hasChanged(store, id);
    if (!keyChanged
        && !(local.mayHaveTags()
            && ManagerGroup.anyEvictedIn(transaction, List.of(TagNames.ANY)))) {
      return false;
    }
    Object value = local.core.peek(id);
    if (local.holds(id, value) && transaction.hasStored(store, id, value)) {
      return false;
    }
    List<String> tags = keyChanged ? null : local.engine.tagsOf(id, value);
    return tags == null || ManagerGroup.anyEvictedIn(transaction, tags);
  }

  /** The same for the writes that a tracker has seen, which evict nothing before their commit. */
  private static boolean lacksOwnWrites(
      ReadTracker tracker, LocalStore local, Object id, boolean writing) {
    if (!tracker.callerMayHaveWritten(writing)) {
      return false;
    }
    List<String> tags = local.engine.tagsOf(id, local.core.peek(id));
    return tags == null || tracker.lacksCallersWrites(tags, writing);
  }
}
