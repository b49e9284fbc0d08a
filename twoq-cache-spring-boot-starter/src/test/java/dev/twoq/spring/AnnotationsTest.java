package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.twoq.cache.CacheStats;
import dev.twoq.cache.TwoQCache;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Spring's annotations, through a real proxy. */
class AnnotationsTest {
  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicLong nanos = new AtomicLong();

  /** Each method caches under one key whatever its argument gives. */
  @org.springframework.cache.annotation.CacheConfig(cacheNames = "c")
  static class Service {
    @Cacheable(key = "'k'")
    public Object plain(Callable<?> source) throws Exception {
      return source.call();
    }

    @Cacheable(key = "'k'", sync = true)
    public Object sync(Callable<?> source) throws Exception {
      return source.call();
    }

    @Cacheable(key = "'k'")
    public Optional<?> optional(Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Cacheable(key = "'k'")
    public CompletableFuture<?> future(Callable<?> source) {
      return Mono.fromCallable(source).toFuture();
    }

    @Cacheable(key = "'k'", sync = true)
    public CompletableFuture<?> syncFuture(Callable<?> source) {
      return Mono.fromCallable(source).toFuture();
    }

    @Cacheable(key = "'k'")
    public Mono<?> mono(Mono<?> source) {
      return source;
    }

    @Cacheable(key = "'k'", sync = true)
    public Mono<?> syncMono(Mono<?> source) {
      return source;
    }

    @Cacheable(key = "'k'")
    public Flux<?> flux(Mono<?> source) {
      return source.flux();
    }

    @Cacheable(key = "'k'", sync = true)
    public Flux<?> syncFlux(Mono<?> source) {
      return source.flux();
    }

    @CachePut(key = "'k'")
    public Object put(Object value) {
      return value;
    }

    @CacheEvict(key = "'k'")
    public void evict() {}

    @CacheEvict(key = "'k'", beforeInvocation = true)
    public void evictFirst() {}

    @CacheEvict(allEntries = true)
    public void clear() {}
  }

  private ApplicationContextRunner runner(String... properties) {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    return Contexts.with(properties)
        .withBean(Service.class)
        .withBean(CacheManagerCustomizer.class, () -> clock);
  }

  static List<String> styles() {
    return List.of(
        "plain",
        "sync",
        "optional",
        "future",
        "syncFuture",
        "mono",
        "syncMono",
        "flux",
        "syncFlux");
  }

  private Object call(ApplicationContext context, String style, Callable<?> result)
      throws Exception {
    Service service = context.getBean(Service.class);
    Callable<?> source =
        () -> {
          calls.incrementAndGet();
          return result.call();
        };
    return switch (style) {
      case "plain" -> service.plain(source);
      case "sync" -> service.sync(source);
      case "optional" -> service.optional(source).orElse(null);
      case "future" -> service.future(source).get();
      case "syncFuture" -> service.syncFuture(source).get();
      case "mono" -> service.mono(Mono.fromCallable(source)).block();
      case "syncMono" -> service.syncMono(Mono.fromCallable(source)).block();
      case "flux" -> service.flux(Mono.fromCallable(source)).blockLast();
      default -> service.syncFlux(Mono.fromCallable(source)).blockLast();
    };
  }

  @ParameterizedTest
  @MethodSource("styles")
  void valuesAndEmptyResultsAreCachedUntilEvicted(String style) {
    runner()
        .run(
            context -> {
              assertThat(
                      List.of(call(context, style, () -> "v"), call(context, style, () -> "other")))
                  .containsOnly("v");
              context.getBean(Service.class).evict();
              assertThat(
                      Arrays.asList(
                          call(context, style, () -> null), call(context, style, () -> "other")))
                  .containsOnlyNulls();
              assertThat(calls).hasValue(2);
              assertThat(Contexts.core(context, "c").stats())
                  .extracting(CacheStats::hits, CacheStats::misses)
                  .containsExactly(2L, 2L);
            });
  }

  @ParameterizedTest
  @MethodSource("styles")
  void oneCallerRefreshesOnItsOwnThreadWhileOthersGetTheOldValue(String style) {
    runner("twoq.defaults.ttl=10m", "twoq.defaults.refresh-after=8m")
        .run(
            context -> {
              call(context, style, () -> "old");
              nanos.addAndGet(Duration.ofMinutes(8).toNanos());
              Thread caller = Thread.currentThread();
              assertThat(
                      call(
                          context,
                          style,
                          () -> {
                            FutureTask<Object> other =
                                new FutureTask<>(
                                    () -> call(context, style, () -> "second refresh"));
                            new Thread(other).start();
                            return Thread.currentThread() == caller
                                ? "new while " + other.get()
                                : "wrong thread";
                          }))
                  .isEqualTo("new while old");
              assertThat(call(context, style, () -> "other")).isEqualTo("new while old");
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync", "syncFuture", "syncMono"})
  void aFailedLoadServesTheExpiredValue(String style) {
    runner("twoq.defaults.ttl=1m", "twoq.defaults.stale-if-error=1m")
        .run(
            context -> {
              Callable<?> failing =
                  () -> {
                    throw new IOException();
                  };
              call(context, style, () -> "old");
              nanos.addAndGet(Duration.ofSeconds(90).toNanos());
              assertThat(call(context, style, failing)).isEqualTo("old");
              nanos.addAndGet(Duration.ofSeconds(30).toNanos());
              assertThatThrownBy(() -> call(context, style, failing))
                  .hasStackTraceContaining("IOException");
            });
  }

  @Test
  void bothSyncCallersCatchTheOriginalCheckedException() {
    runner()
        .run(
            context -> {
              IOException original = new IOException();
              FutureTask<Throwable> second =
                  new FutureTask<>(
                      () -> catchThrowable(() -> call(context, "sync", () -> "unused")));
              Thread waiter = new Thread(second);
              assertThatThrownBy(
                      () ->
                          call(
                              context,
                              "sync",
                              () -> {
                                waiter.start();
                                await().until(() -> waiter.getState() == Thread.State.WAITING);
                                throw original;
                              }))
                  .isSameAs(original);
              assertThat(second.get()).isSameAs(original);
            });
  }

  @Test
  void aCancelledMonoDoesNotCancelTheOtherCaller() {
    runner()
        .run(
            context -> {
              CompletableFuture<String> source = new CompletableFuture<>();
              var first =
                  context.getBean(Service.class).syncMono(Mono.fromFuture(source)).subscribe();
              CompletableFuture<?> second =
                  context.getBean(Service.class).syncMono(Mono.just("other")).toFuture();
              first.dispose();
              source.complete("v");
              assertThat(second.get()).isEqualTo("v");
              assertThat(Contexts.core(context, "c").peek("k")).isEqualTo("v");
            });
  }

  @Test
  void transactionsDeferPutsAndEvictionsButNotThoseBeforeInvocation() {
    TransactionTemplate transaction =
        new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
    runner("twoq.transaction-aware=true")
        .run(
            context -> {
              Service service = context.getBean(Service.class);
              TwoQCache<Object, Object> core = Contexts.core(context, "c");
              transaction.executeWithoutResult(
                  status -> {
                    service.put("rolled back");
                    status.setRollbackOnly();
                  });
              assertThat(core.size()).isZero();
              for (Runnable eviction : List.<Runnable>of(service::evict, service::clear)) {
                service.put("v");
                transaction.executeWithoutResult(
                    status -> {
                      eviction.run();
                      assertThat(core.peek("k")).isEqualTo("v");
                    });
                assertThat(core.size()).isZero();
              }
              service.put("v");
              transaction.executeWithoutResult(
                  status -> {
                    service.evictFirst();
                    assertThat(core.size()).isZero();
                  });
            });
  }
}
