package com.example.fleet;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;

/** The application's cached methods. The caller supplies what each would fetch. */
@CacheConfig(cacheNames = Catalogue.CACHE)
public class Catalogue {
  public static final String CACHE = "products";

  @Cacheable(key = "#p0")
  public String find(String key, Supplier<String> query) {
    return query.get();
  }

  @Cacheable(key = "#p0", sync = true)
  public String findOnce(String key, Supplier<String> query) {
    return query.get();
  }

  @Cacheable(key = "#p0")
  public CompletableFuture<String> findLater(String key, Supplier<String> query) {
    return CompletableFuture.completedFuture(query.get());
  }

  @CacheEvict(key = "#p0")
  public void evict(String key) {}

  @CacheEvict(allEntries = true)
  public void clear() {}
}
