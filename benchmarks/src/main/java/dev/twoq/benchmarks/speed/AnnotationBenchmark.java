package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.speed.Service.Query;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/** Calls of {@code @Cacheable} methods through a real proxy. */
@State(Scope.Benchmark)
public class AnnotationBenchmark {
  private static final String WITH_TAGS = "+tags";
  private static final int HITS_IN_A_LOAD = 50;

  @Param("2q")
  public String cache;

  private ConfigurableApplicationContext context;
  private @Nullable ClusterFixture cluster;
  private Service service;
  private Long[] requests;
  private Query[] queries;

  /** Keeps a read-only transaction open on a thread. */
  @State(Scope.Thread)
  public static class ReadOnly extends Cursor {
    private PlatformTransactionManager transactions;
    private TransactionStatus open;

    @Setup(Level.Iteration)
    public void begin(AnnotationBenchmark benchmark) {
      DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
      definition.setReadOnly(true);
      transactions = benchmark.context.getBean(PlatformTransactionManager.class);
      open = transactions.getTransaction(definition);
    }

    @TearDown(Level.Iteration)
    public void commit() {
      transactions.commit(open);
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
                method.startsWith("future"),
                cache.contains(WITH_TAGS) ? Service.Tagged.class : Service.class,
                Service.Beans.class)
            : cluster.instance(
                cache, instance -> instance.register(Service.class, Service.Beans.class));
    service = context.getBean(Service.class);
    Function<Long, Object> call =
        switch (method) {
          case "sync" -> service::sync;
          case "optional" -> key -> service.optional("acme", key);
          case "unless" -> service::unless;
          case "expression" -> key -> service.expression(Query.of(key));
          case "named" -> service::named;
          case "tenant" -> service::tenant;
          case "bean" -> service::bean;
          case "list" -> key -> service.list("acme", key);
          case "generator" -> service::generator;
          case "resolver" -> service::resolver;
          case "nested" -> service::tagged;
          case "future" -> key -> service.future(key).join();
          default -> service::plain;
        };
    requests =
        method.toLowerCase(Locale.ROOT).endsWith("miss")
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
  public Object bean(Cursor cursor) {
    return service.bean(cursor.next(requests));
  }

  @Benchmark
  public Object list(Cursor cursor) {
    return service.list("acme", cursor.next(requests));
  }

  @Benchmark
  public Object generator(Cursor cursor) {
    return service.generator(cursor.next(requests));
  }

  @Benchmark
  public Object resolver(Cursor cursor) {
    return service.resolver(cursor.next(requests));
  }

  @Benchmark
  public Object transaction(ReadOnly cursor) {
    return service.plain(cursor.next(requests));
  }

  @Benchmark
  @OperationsPerInvocation(HITS_IN_A_LOAD)
  public Object nested(Cursor cursor) {
    return service.page(
        () -> {
          for (int i = 0; i < HITS_IN_A_LOAD; i++) {
            service.tagged(cursor.next(requests));
          }
        });
  }

  @Benchmark
  public Object miss(OwnKeys own) {
    return service.plain(own.next());
  }

  @Benchmark
  public Object syncMiss(OwnKeys own) {
    return service.sync(own.next());
  }

  @Benchmark
  public Object twoCachesMiss(OwnKeys own) {
    return service.twoCaches(own.next());
  }

  @Benchmark
  public Object futureMiss(OwnKeys own) {
    return service.future(own.next()).join();
  }

  @Benchmark
  public Object taggedMiss(OwnKeys own) {
    return service.tagged(own.next());
  }
}
