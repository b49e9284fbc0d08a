package dev.twoq.benchmarks.speed;

import dev.twoq.spring.annotation.CacheTag;
import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;

/** Calls of {@code @Cacheable} methods through a real proxy. */
@State(Scope.Benchmark)
public class AnnotationBenchmark {
  private static final String WITH_TAGS = "+tags";

  @Param("2q")
  public String cache;

  private ConfigurableApplicationContext context;
  private @Nullable ClusterFixture cluster;
  private Service service;
  private Long[] requests;
  private Query[] queries;

  /** An argument with properties. */
  public record Query(String tenant, long id) {
    static Query of(long key) {
      return new Query("acme", key >>> 32);
    }
  }

  /** The cached bean. */
  @CacheConfig(cacheNames = Applications.CACHE)
  public static class Service {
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
  }

  /** The same with two tags on each entry of the plain method. */
  public static class TaggedService extends Service {
    @Override
    @CacheTag({"'id:' + #id", "'all'"})
    public Object plain(Long id) {
      return true;
    }
  }

  @Setup
  public void fill(BenchmarkParams params) throws IOException {
    String method = params.getBenchmark().replaceFirst(".*\\.", "");
    cluster = Set.of("invalidate", "two-level").contains(cache) ? new ClusterFixture() : null;
    context =
        cluster == null
            ? Applications.start(
                cache.replace(WITH_TAGS, ""),
                method.equals("future"),
                cache.contains(WITH_TAGS) ? TaggedService.class : Service.class)
            : cluster.instance(cache, instance -> instance.register(Service.class));
    service = context.getBean(Service.class);
    Function<Long, Object> call =
        switch (method) {
          case "sync" -> service::sync;
          case "optional" -> key -> service.optional("acme", key);
          case "unless" -> service::unless;
          case "expression" -> key -> service.expression(Query.of(key));
          case "named" -> service::named;
          case "tenant" -> service::tenant;
          case "future" -> key -> service.future(key).join();
          default -> service::plain;
        };
    requests =
        method.equals("miss")
            ? new Long[0]
            : Keys.resident(
                key -> {
                  var unused = call.apply(key);
                });
    queries = Arrays.stream(requests).map(Query::of).toArray(Query[]::new);
    // A cache in service is old, and writes to old objects cost the collector more.
    System.gc();
  }

  @TearDown
  public void close() throws IOException {
    context.close();
    if (cluster != null) {
      cluster.close();
    }
  }

  @Benchmark
  public Object plain(Cursor cursor) {
    return service.plain(cursor.next(requests));
  }

  @Benchmark
  public Object sync(Cursor cursor) {
    return service.sync(cursor.next(requests));
  }

  @Benchmark
  public Object optional(Cursor cursor) {
    return service.optional("acme", cursor.next(requests));
  }

  @Benchmark
  public Object unless(Cursor cursor) {
    return service.unless(cursor.next(requests));
  }

  @Benchmark
  public Object expression(Cursor cursor) {
    return service.expression(cursor.next(queries));
  }

  @Benchmark
  public Object named(Cursor cursor) {
    return service.named(cursor.next(requests));
  }

  @Benchmark
  public Object tenant(Cursor cursor) {
    return service.tenant(cursor.next(requests));
  }

  @Benchmark
  public Object future(Cursor cursor) {
    return service.future(cursor.next(requests)).join();
  }

  @Benchmark
  public Object miss(OwnKeys own) {
    return service.plain(own.next());
  }
}
