package dev.twoq.spring.differential;

import java.io.IOException;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;

/** Methods that name a bean, use the caches of others, or have more advice. */
@CacheConfig(cacheNames = "a")
class Collaborators extends Fixture {
  @Cacheable(keyGenerator = "notingKeys")
  public Object generated(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(keyGenerator = "notingKeys")
  public Object generatedVarargs(String s, Object... all) throws IOException {
    return source.value();
  }

  @Cacheable(keyGenerator = "notingKeys", sync = true)
  public Object generatedSync(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"a", "b"},
      keyGenerator = "notingKeys",
      condition = "#n > 0")
  public Object generatedIf(int n) throws IOException {
    return source.value();
  }

  @CachePut(keyGenerator = "notingKeys")
  public Object generatedPut(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(keyGenerator = "missing")
  public Object missingGenerator(int n) throws IOException {
    return source.value();
  }

  @Cacheable(cacheResolver = "byArgument")
  public Object resolved(int n) throws IOException {
    return source.value();
  }

  @Cacheable(cacheResolver = "byArgument", sync = true)
  public Object resolvedSync(int n) throws IOException {
    return source.value();
  }

  @Cacheable(cacheResolver = "missing")
  public Object missingResolver(int n) throws IOException {
    return source.value();
  }

  @Cacheable(cacheManager = "second")
  public Object second(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(cacheManager = "missing")
  public Object missingManager(int n) throws IOException {
    return source.value();
  }

  @Cacheable(cacheManager = "wrapped")
  public Object wrapped(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(cacheManager = "transactionAware")
  public Object transactionAware(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(cacheNames = "foreign", cacheManager = "mixed")
  public Object foreign(Object x) throws IOException {
    return source.value();
  }

  @Cacheable(cacheNames = "foreign", cacheManager = "mixed", sync = true)
  public Object foreignSync(int n) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"foreign", "a"},
      cacheManager = "mixed")
  public Object foreignFirst(int n) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"a", "foreign"},
      cacheManager = "mixed")
  public Object foreignSecond(int n) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"broken", "a"},
      cacheManager = "mixed")
  public Object brokenFirst(int n) throws IOException {
    return source.value();
  }

  @Cacheable(
      cacheNames = {"a", "broken"},
      cacheManager = "mixed")
  public Object brokenSecond(int n) throws IOException {
    return source.value();
  }

  @CacheEvict(
      cacheNames = {"broken", "a"},
      cacheManager = "mixed")
  public Object brokenEvict(int n) throws IOException {
    return source.value();
  }

  @CacheEvict(
      cacheNames = {"broken", "b"},
      cacheManager = "mixed",
      allEntries = true)
  public Object brokenClear() throws IOException {
    return source.value();
  }

  @Cacheable(unless = "#n > 2")
  public Object advised(int n, String s) throws IOException {
    return source.value();
  }

  @Cacheable(sync = true)
  public Object advisedSync(int n) throws IOException {
    return source.value();
  }

  @Cacheable
  public Mono<Object> advisedMono(int n) throws IOException {
    return source.mono();
  }
}
