package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.annotation.CacheTag;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.PlatformTransactionManager;

/** A bean with each kind of cached method that {@link AnnotationBenchmark} calls. */
@CacheConfig(cacheNames = Applications.CACHE)
public class Service {
  /** An argument with properties. */
  public record Query(String tenant, long id) {
    static Query of(long key) {
      return new Query("acme", key >>> 32);
    }
  }

  /** The beans that the annotations name. */
  public static class Beans {
    @Bean
    Tenants tenants() {
      return new Tenants();
    }

    @Bean
    KeyGenerator byMethod() {
      return (target, method, arguments) -> new SimpleKey(method.getName(), arguments[0]);
    }

    @Bean
    CacheResolver byCall(CacheManager caches) {
      return call -> List.of(requireNonNull(caches.getCache(Applications.CACHE)));
    }

    @Bean
    PlatformTransactionManager transactions() {
      return new DataSourceTransactionManager(
          new DriverManagerDataSource("jdbc:h2:mem:annotations;DB_CLOSE_DELAY=-1"));
    }
  }

  /** Knows the current tenant. */
  public static final class Tenants {
    public String id() {
      return Tenant.id();
    }
  }

  /** The same with two tags on each entry of the plain method. */
  public static class Tagged extends Service {
    @Override
    @CacheTag({"'id:' + #id", "'all'"})
    public Object plain(Long id) {
      return true;
    }
  }

  @Cacheable
  public Object plain(Long id) {
    return true;
  }

  @Cacheable(sync = true)
  public Object sync(Long id) {
    return true;
  }

  @Cacheable
  public Optional<Object> optional(String tenant, Long id) {
    return Optional.of(true);
  }

  @Cacheable(key = "#id", unless = "#result == null")
  public Object unless(Long id) {
    return true;
  }

  @Cacheable(key = "#q.tenant + ':' + #q.id", condition = "#q.id >= 0")
  public Object expression(Query q) {
    return true;
  }

  @Cacheable(key = "#root.methodName + ':' + #id")
  public Object named(Long id) {
    return true;
  }

  @Cacheable(key = "T(dev.twoq.benchmarks.speed.Tenant).id().concat('p' + #id)")
  public Object tenant(Long id) {
    return true;
  }

  @Cacheable
  public CompletableFuture<Object> future(Long id) {
    return CompletableFuture.completedFuture(true);
  }

  @Cacheable(key = "@tenants.id().concat('p' + #id)")
  public Object bean(Long id) {
    return true;
  }

  @Cacheable(key = "{#tenant, #id}")
  public Object list(String tenant, Long id) {
    return true;
  }

  @Cacheable(keyGenerator = "byMethod")
  public Object generator(Long id) {
    return true;
  }

  @Cacheable(cacheResolver = "byCall")
  public Object resolver(Long id) {
    return true;
  }

  @Cacheable({Applications.CACHE, "second"})
  public Object twoCaches(Long id) {
    return true;
  }

  @Cacheable
  @CacheTag("'id:' + #id")
  public Object tagged(Long id) {
    return true;
  }

  /** It is never stored, so each call is a load. */
  @Cacheable(cacheNames = "pages", key = "'page'", unless = "true")
  public Object page(Runnable parts) {
    parts.run();
    return true;
  }
}
