package dev.twoq.spring.differential;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;

/** Several caches and annotations on one method, and {@code sync = true}. */
@CacheConfig(cacheNames = "a")
class Mixes extends Fixture {
  @Cacheable
  public Object read(int n) throws IOException {
    return source.value();
  }

  @Cacheable("b")
  public Object readB(int n) throws IOException {
    return source.value();
  }

  @Cacheable({"a", "b"})
  public Object readBoth(int n) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"b", "a"},
      key = "#x",
      unless = "#result == null")
  public Object readBothUnless(Object x) throws IOException {
    return source.value();
  }

  @Cacheable({"strict", "a"})
  public Object readStrictFirst(int n) throws IOException {
    return source.value();
  }

  @Cacheable({"off", "a"})
  public Object readOffFirst(int n) throws IOException {
    return source.value();
  }

  @Cacheable({"a", "unknown"})
  public Object readUnknownSecond(int n) throws IOException {
    return source.value();
  }

  @CachePut
  public Object put(Object x) throws IOException {
    return source.value();
  }

  @CachePut(
      cacheNames = {"a", "b"},
      key = "#result",
      condition = "#result != null")
  public Object putByResult(int n) throws IOException {
    return source.value();
  }

  @CachePut(unless = "#result == null")
  public Optional<Object> putOptional(int n) throws IOException {
    return source.optional();
  }

  @CacheEvict
  public void evict(Object x) throws IOException {
    source.value();
  }

  @CacheEvict(
      cacheNames = {"a", "b"},
      beforeInvocation = true)
  public Object evictEarly(int n) throws IOException {
    return source.value();
  }

  @CacheEvict(key = "#n", condition = "#result != null")
  public Object evictByResult(int n) throws IOException {
    return source.value();
  }

  @CacheEvict(cacheNames = "b", allEntries = true)
  public void clear() throws IOException {
    source.value();
  }

  @CacheEvict(allEntries = true, beforeInvocation = true, condition = "#flag")
  public void clearEarly(boolean flag) throws IOException {
    source.value();
  }

  @Caching(
      cacheable = {
        @Cacheable(key = "#q.id", condition = "#q.id > 0"),
        @Cacheable(cacheNames = "b", key = "#q.tenant", unless = "#result == null")
      })
  public Object twoReads(Query q) throws IOException {
    return source.value();
  }

  @Caching(cacheable = {@Cacheable(key = "#n"), @Cacheable(key = "'k' + #n")})
  public Object twoKeysInOneCache(int n) throws IOException {
    return source.value();
  }

  @Caching(cacheable = @Cacheable, put = @CachePut(cacheNames = "b", key = "#result ?: 0"))
  public Object readAndPut(int n) throws IOException {
    return source.value();
  }

  @Caching(cacheable = @Cacheable(key = "#n"), put = @CachePut(key = "#n", condition = "#flag"))
  public Object readOrPut(int n, boolean flag) throws IOException {
    return source.value();
  }

  @Caching(cacheable = @Cacheable, put = @CachePut(cacheNames = "b", condition = "#result != null"))
  public Object readAndPutIfResult(int n) throws IOException {
    return source.value();
  }

  @Caching(
      cacheable = @Cacheable(key = "#n"),
      evict = @CacheEvict(key = "#n", condition = "#flag", beforeInvocation = true))
  public Object evictThenRead(int n, boolean flag) throws IOException {
    return source.value();
  }

  @Caching(cacheable = @Cacheable, evict = @CacheEvict(condition = "#result == null"))
  public Object readThenEvict(int n) throws IOException {
    return source.value();
  }

  @Caching(
      cacheable = @Cacheable(key = "#q.id"),
      put = @CachePut(cacheNames = "b", key = "#q.tenant", condition = "#q.id == 1"),
      evict = @CacheEvict(cacheNames = "strict", allEntries = true))
  public Object everything(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(sync = true)
  public Object sync(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(key = "#q.tenant", condition = "#q.id > 0", sync = true)
  public Object syncIf(Query q) throws IOException {
    return source.value();
  }

  @Cacheable(sync = true)
  public Optional<Object> syncOptional(int n) throws IOException {
    return source.optional();
  }

  @Cacheable(cacheNames = "strict", sync = true)
  public Object syncStrict(int n) throws IOException {
    return source.value();
  }

  @Cacheable(sync = true, unless = "#result == null")
  public Object syncUnless(int n) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"a", "b"},
      sync = true)
  public Object syncTwoCaches(int n) throws IOException {
    return source.value();
  }

  @Caching(cacheable = {@Cacheable(sync = true), @Cacheable(cacheNames = "b", sync = true)})
  public Object syncTwice(int n) throws IOException {
    return source.value();
  }

  @Caching(cacheable = @Cacheable(sync = true), evict = @CacheEvict("b"))
  public Object syncAndEvict(int n) throws IOException {
    return source.value();
  }

  @Cacheable
  public Object recursive(int n) throws IOException {
    return n == 1 || n == 2
        ? List.of(String.valueOf(beans.getBean(Mixes.class).recursive(n - 1)))
        : source.value();
  }

  @Cacheable(cacheNames = "b", sync = true)
  public Object syncAroundAnother(int n) throws IOException {
    return beans.getBean(Mixes.class).read(n);
  }
}
