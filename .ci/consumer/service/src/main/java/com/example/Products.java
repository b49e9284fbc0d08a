package com.example;

import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Component;

/** Each read gives the number of reads that have run so far. */
@Component
public class Products {
  private int runs;

  @Cacheable("products")
  public int find(long id) {
    return ++runs;
  }

  @CacheEvict("products")
  public void update(long id) {}

  @CacheResult(cacheName = "standard")
  public int findByJCache(long id) {
    return ++runs;
  }

  @CacheRemove(cacheName = "standard")
  public void updateByJCache(long id) {}
}
