package dev.twoq.spring.differential;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.Set;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/** Wraps each cache as a tracing library would, and notes the operations that pass. */
record WrappingManager(CacheManager target, Journal journal) implements CacheManager {
  private static final Set<String> QUIET = Set.of("getName", "getNativeCache", "toString");

  @Override
  public Cache getCache(String name) {
    journal.note("getCache", name);
    Cache cache = target.getCache(name);
    return cache == null ? null : wrap(cache);
  }

  private Cache wrap(Cache cache) {
    return (Cache)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Cache.class},
            (proxy, method, arguments) -> {
              if (!QUIET.contains(method.getName())) {
                journal.note(
                    "wrapper " + cache.getName() + " " + method.getName(),
                    arguments == null ? null : arguments[0]);
              }
              try {
                return method.invoke(cache, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }

  @Override
  public Collection<String> getCacheNames() {
    return target.getCacheNames();
  }

  @Override
  public String toString() {
    return "wrapping manager";
  }
}
