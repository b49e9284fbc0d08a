package dev.twoq.benchmarks.speed;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.List;
import java.util.stream.LongStream;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;

/** A source that takes no time. A user has ten orders. */
@CacheConfig(cacheNames = Applications.CACHE)
public class Orders {
  @Cacheable
  public Long find(Long id) {
    return id;
  }

  @CacheableEach(resultKey = "#result")
  public List<Long> findAll(List<Long> ids) {
    return ids;
  }

  @CacheableEach(resultKey = "#result")
  @CacheTag("'user:' + #result / 10")
  public List<Long> findAllTagged(List<Long> ids) {
    return ids;
  }

  @CacheEvict
  public void evict(Long id) {}

  @CacheEvictEach
  public void evictAll(List<Long> ids) {}

  @CacheEvictTag("'user:' + #user")
  public void rename(long user) {}

  static List<Long> ids(long from, long count) {
    return LongStream.range(from, from + count).boxed().toList();
  }
}
