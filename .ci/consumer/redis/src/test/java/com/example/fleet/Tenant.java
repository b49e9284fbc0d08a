package com.example.fleet;

import java.util.function.Supplier;
import org.springframework.data.redis.cache.RedisCacheConfiguration;

/** The tenant for whom the current thread works. */
public final class Tenant {
  private static final ThreadLocal<String> CURRENT = ThreadLocal.withInitial(() -> "nobody");

  private Tenant() {}

  public static String current() {
    return CURRENT.get();
  }

  public static <T> T call(String tenant, Supplier<T> work) {
    String outer = CURRENT.get();
    CURRENT.set(tenant);
    try {
      return work.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  public static void run(String tenant, Runnable work) {
    call(
        tenant,
        () -> {
          work.run();
          return null;
        });
  }

  /** Returns Spring's defaults with a prefix for each tenant. */
  public static RedisCacheConfiguration prefixes() {
    return RedisCacheConfiguration.defaultCacheConfig().computePrefixWith(name -> current() + name);
  }
}
