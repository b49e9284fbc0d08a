package dev.twoq.spring.internal.invocation;

import java.lang.reflect.Method;
import java.util.Collection;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;

/**
 * The messages of Spring's interceptor, under its logger. They quote keys, so they must not appear
 * under ours.
 */
public final class CacheTrace {
  private static final Log log = LogFactory.getLog(CacheInterceptor.class);

  private CacheTrace() {}

  public static boolean isOn() {
    return log.isTraceEnabled();
  }

  static void conditionFailed(Method method, CacheOperation operation) {
    if (isOn()) {
      log.trace("Cache condition failed on method " + method + " for operation " + operation);
    }
  }

  static void keyComputed(Object key, CacheOperation operation) {
    if (isOn()) {
      log.trace("Computed cache key '" + key + "' for operation " + operation);
    }
  }

  public static void lookedUp(Object key, Collection<? extends Cache> caches, boolean found) {
    if (isOn()) {
      log.trace(
          (found
                  ? "Cache entry for key '" + key + "' found"
                  : "No cache entry for key '" + key + "'")
              + in(caches));
    }
  }

  public static void putting(Object key, Collection<? extends Cache> caches) {
    if (isOn()) {
      log.trace("Creating cache entry for key '" + key + "'" + in(caches));
    }
  }

  /** Takes null for a clear. */
  public static void evicting(@Nullable Object key, Method method, CacheOperation operation) {
    if (isOn()) {
      String what = key == null ? "entire cache" : "cache key [" + key + "]";
      log.trace("Invalidating " + what + " for operation " + operation + " on method " + method);
    }
  }

  private static String in(Collection<? extends Cache> caches) {
    return " in cache(s) " + caches.stream().map(Cache::getName).toList();
  }
}
