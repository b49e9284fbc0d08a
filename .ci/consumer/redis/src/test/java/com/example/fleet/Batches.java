package com.example.fleet;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.springframework.cache.annotation.CacheConfig;

/**
 * The methods for many keys, which tag each with its first character. Release 0.1.0 does not see
 * these annotations.
 */
@CacheConfig(cacheNames = Catalogue.CACHE)
public class Batches {
  @CacheableEach(key = "#each")
  @CacheTag("'initial:' + #each.substring(0, 1)")
  public Map<String, String> findAll(List<String> keys, UnaryOperator<String> query) {
    return keys.stream().collect(Collectors.toMap(key -> key, query));
  }

  @CacheEvictEach
  public void evictAll(List<String> keys) {}

  @CacheEvictTag("'initial:' + #p0")
  public void evictInitial(String initial) {}
}
