package dev.twoq.spring.internal.cache;

import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries a request to one of our caches through other libraries' wrappers. Spring's {@code Cache}
 * has no room for it, so it travels in a thread-local for the length of one operation. The cache
 * that the operation reaches picks it up, whatever the wrappers have made of key and value.
 */
public record CacheCallContext(CacheCaller caller, CacheRequest request) {
  private static final ThreadLocal<@Nullable CacheCallContext> CURRENT = new ThreadLocal<>();

  static final CacheCallContext MANUAL =
      new CacheCallContext(CacheCaller.MANUAL, CacheRequest.LookUp.ALL_LEVELS);

  /** Returns a context in which each put that follows a miss of its key is that miss's fill. */
  public static CacheCallContext forPlainGetsAndPuts() {
    return new CacheCallContext(
        new CacheCaller(true, ChangeMode.IMMEDIATE, null, manager -> {}),
        CacheRequest.LookUp.ALL_LEVELS);
  }

  /** Gives up the misses of such a context that have had no put. */
  public void endMisses() {
    caller.wrappers.forEach(PendingPut::end);
  }

  /** Calls a cache with this context. */
  <R extends @Nullable Object> R call(Supplier<R> operation) {
    CacheCallContext outer = CURRENT.get();
    CURRENT.set(this);
    try {
      return operation.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  /**
   * Takes the context off the thread, since the code that runs next is no part of that operation.
   */
  public static CacheCallContext suspend() {
    CacheCallContext context = CURRENT.get();
    if (context == null) {
      return MANUAL;
    }
    CURRENT.set(null);
    return context;
  }

  /** Undoes {@link #suspend}. */
  public void resume() {
    if (caller != CacheCaller.MANUAL) {
      CURRENT.set(this);
    }
  }

  /** Returns the request, which is for the caller's subject alone. */
  CacheRequest requestFor(CacheStore store) {
    return caller.means(store) ? request : CacheRequest.LookUp.ALL_LEVELS;
  }
}
