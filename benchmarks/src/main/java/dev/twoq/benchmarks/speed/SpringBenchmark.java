package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.spring.TwoQCacheManager;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;

/** Hits through Spring's {@link Cache}, and through a real {@code @Cacheable} proxy. */
@State(Scope.Benchmark)
public class SpringBenchmark {
  @Param("adaptive")
  public String cache;

  private AnnotationConfigApplicationContext context;
  private Cache springCache;
  private Service service;
  private Long[] requests;

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  /** The cached bean. */
  public static class Service {
    @Cacheable("subject")
    public Object find(Long key) {
      return true;
    }
  }

  @Setup
  public void fill() {
    context = new AnnotationConfigApplicationContext();
    context.registerBean(CacheManager.class, this::manager);
    context.register(Caching.class, Service.class);
    context.refresh();
    service = context.getBean(Service.class);
    springCache = requireNonNull(context.getBean(CacheManager.class).getCache("subject"));
    requests = Keys.resident(service::find);
  }

  private CacheManager manager() {
    if (cache.equals("map")) {
      return new ConcurrentMapCacheManager();
    }
    if (cache.equals(Subjects.CAFFEINE)) {
      CaffeineCacheManager manager = new CaffeineCacheManager();
      manager.setCaffeine(Caffeine.newBuilder().maximumSize(Keys.CAPACITY).recordStats());
      return manager;
    }
    TwoQCacheManager manager = new TwoQCacheManager();
    manager.configureDefaults(
        builder -> builder.size(Keys.CAPACITY).policy(EvictionPolicy.parse(cache)));
    return manager;
  }

  @TearDown
  public void close() {
    context.close();
  }

  @Benchmark
  public @Nullable Object springCache(Cursor cursor) {
    return requireNonNull(springCache.get(cursor.next(requests))).get();
  }

  @Benchmark
  public Object cacheable(Cursor cursor) {
    return service.find(cursor.next(requests));
  }
}
