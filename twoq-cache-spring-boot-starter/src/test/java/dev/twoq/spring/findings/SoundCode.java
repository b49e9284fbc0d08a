package dev.twoq.spring.findings;

import dev.twoq.spring.annotation.CacheEvictEach;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import reactor.core.publisher.Mono;

/** Code that only resembles a mistake. */
final class SoundCode {
  private SoundCode() {}

  record Item(long id, String sku) {}

  @Retention(RetentionPolicy.RUNTIME)
  @Cacheable(cacheNames = "composed", key = "#root.methodName + #a0")
  @interface Composed {}

  interface Finder<K, V> {
    @Cacheable("generic")
    V byKey(K key);
  }

  static class Items implements Finder<Long, Item> {
    @Lazy @Autowired Items self;

    @Override
    public Item byKey(Long key) {
      return null;
    }

    @CacheEvict("generic")
    public void forget(long key) {}

    @Cacheable("items")
    public Mono<Item> find(long id) {
      return Mono.empty();
    }

    @Cacheable("items")
    public Optional<Item> bySku(String sku) {
      return Optional.empty();
    }

    @Cacheable("items")
    public List<Item> byAuthor(String author) {
      return List.of();
    }

    @Cacheable(cacheNames = "items", key = "'count:' + #id")
    public int count(long id) {
      return 0;
    }

    @Cacheable(
        cacheNames = "items",
        key = "{#id, #names.?[#this != null]}",
        unless = "#result == null or #root.args[0] == 0")
    public String describe(long id, List<String> names) {
      return "";
    }

    @Composed
    public String name(long id) {
      return "";
    }

    @Composed
    public Integer age(long id) {
      return 0;
    }

    @Cacheable(cacheNames = "generated", keyGenerator = "byMethod")
    public String generated(long id) {
      return "";
    }

    @Cacheable(cacheNames = "generated", keyGenerator = "byMethod")
    public Integer generatedToo(long id) {
      return 0;
    }

    @CacheEvict("generated")
    public void forgetGenerated(String key) {}

    @Cacheable(cacheNames = "spread", key = "#p2")
    public String spread(String... parts) {
      return "";
    }

    @CachePut(cacheNames = "items", key = "#result.id", condition = "#result != null")
    public Item save(Item item) {
      var unused = find(item.id());
      remove(item);
      return item;
    }

    @Caching(
        evict = {
          @CacheEvict(cacheNames = "items", key = "#item.id"),
          @CacheEvict(cacheNames = "items", key = "'count:' + #item.id")
        })
    public void remove(Item item) {}

    @CacheEvictEach("items")
    public void removeAll(List<Long> ids) {}

    @Cacheable("pairs")
    public String pair(String tenant, int id) {
      return "";
    }

    @CacheEvict("pairs")
    public void forgetPair(String tenant, Integer id) {}

    public String throughProxies(Items other, boolean which) {
      return self.name(1)
          + other.name(2)
          + (which ? self : other).describe(hashCode(), List.of(toString()))
          + Stream.of(1L).map(self::name).count();
    }
  }

  @Cacheable("whole")
  static class OnTheClass {
    public String find(long id) {
      return helper(id);
    }

    private String helper(long id) {
      return Long.toString(id);
    }
  }

  static class ByHand {
    @Autowired CacheManager manager;

    public void fill(String token) {
      manager.getCache("tokens").put(token, token);
    }

    @Cacheable("tokens")
    public String find(long id) {
      return "";
    }

    @CacheEvict({"tokens", "sessions"})
    public void logOut(String token) {}
  }

  static class Keys {
    @Bean
    KeyGenerator byMethod() {
      return (target, method, arguments) -> method.getName() + arguments[0];
    }
  }
}
