package dev.twoq.spring.safety;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.spring.annotation.*;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.autoconfigure.*;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.*;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.*;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.*;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.*;
import java.util.function.Supplier;
import org.junit.jupiter.api.*;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.*;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.*;
import org.springframework.cache.annotation.*;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.*;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.*;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.*;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Transactions, tags, nested calls and asynchronous results, each together with the others. */
@Timeout(20)
@SuppressWarnings("FutureReturnValueIgnored")
class MixedFeaturesTest {
  public static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "default");

  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final DriverManagerDataSource database = h2();
  final JdbcTemplate jdbc = new JdbcTemplate(database);
  final DataSourceTransactionManager manager = new DataSourceTransactionManager(database);
  Service service;

  @EnableCaching(order = 0)
  @EnableTransactionManagement
  @ImportAutoConfiguration({
    TwoQCacheAutoConfiguration.class,
    TwoQInterceptorAutoConfiguration.class
  })
  static class Setup {}

  @CacheConfig(cacheNames = "c")
  public static class Service {
    public String tenant() {
      return TENANT.get();
    }

    @Cacheable(key = "#p0")
    public Object get(int id, Supplier<?> source) {
      return source.get();
    }

    @Cacheable(key = "#p0")
    @CacheTag("'t' + #p0")
    public Object tagged(int id, Supplier<?> source) {
      return source.get();
    }

    @CachePut(key = "#p0")
    public Object put(int id, Supplier<?> source) {
      return source.get();
    }

    @CachePut(key = "#p0")
    @CacheTag("'t' + #p0")
    public Object putTagged(int id, Supplier<?> source) {
      return source.get();
    }

    @Cacheable(cacheNames = "pages", key = "#p0")
    public Object page(int id, Supplier<?> source) {
      return source.get();
    }

    @Cacheable(cacheNames = "pages", key = "#p0")
    public CompletableFuture<?> futurePage(int id, Supplier<CompletableFuture<?>> source) {
      return source.get();
    }

    @Cacheable(cacheNames = "pages", key = "#p0")
    public Mono<?> monoPage(int id, Mono<?> source) {
      return source;
    }

    @CacheEvict(key = "#p0")
    public void evict(int id, Runnable write) {
      write.run();
    }

    @CacheEvict(allEntries = true)
    public void clear(Runnable write) {
      write.run();
    }

    @CacheEvictTag("'t' + #p0")
    public void evictTag(int id, Runnable write) {
      write.run();
    }

    @CacheEvict(key = "#p0")
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public void evictInNew(int id, Runnable write) {
      write.run();
    }

    @CacheEvict(key = "#p0")
    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    public void evictInNone(int id, Runnable write) {
      write.run();
    }

    @CacheEvict(key = "#p0")
    public CompletableFuture<?> evictLater(int id, CompletableFuture<?> write) {
      return write;
    }

    @CachePut(key = "#p0")
    public CompletableFuture<?> putLater(int id, CompletableFuture<?> write) {
      return write;
    }

    @CachePut(key = "#p0")
    public Mono<?> putMono(int id, Mono<?> write) {
      return write;
    }

    @Cacheable(key = "#p0")
    public CompletableFuture<?> future(int id, Supplier<CompletableFuture<?>> source) {
      return source.get();
    }

    @Cacheable(key = "#p0")
    @CacheTag("'t' + #p0")
    public CompletableFuture<?> taggedFuture(int id, Supplier<CompletableFuture<?>> source) {
      return source.get();
    }

    @Cacheable(key = "#root.target.tenant() + ':' + #p0")
    @CacheTag("'t' + #p0")
    public CompletableFuture<?> ofTenant(int id, Supplier<CompletableFuture<?>> source) {
      return source.get();
    }

    @Cacheable(key = "#p0")
    public Mono<?> mono(int id, Mono<?> source) {
      return source;
    }

    @Cacheable(key = "#p0", sync = true)
    public Mono<?> syncMono(int id, Mono<?> source) {
      return source;
    }

    @Cacheable(key = "#p0", sync = true)
    public Mono<?> syncMonoOf(int id, Supplier<Mono<?>> source) {
      return source.get();
    }

    @Cacheable(key = "#p0")
    public Object keyed(Object key) {
      return "v";
    }

    @Cacheable(key = "#p0")
    public Mono<?> keyedMono(Object key) {
      return Mono.never();
    }

    @Cacheable(key = "#p0")
    public CompletableFuture<?> keyedFuture(Object key) {
      return new CompletableFuture<>();
    }

    @CacheableEach(key = "#each", sync = true)
    @CacheTag("'t' + #each")
    public CompletableFuture<Map<Integer, String>> many(
        List<Integer> ids, Supplier<CompletableFuture<Map<Integer, String>>> source) {
      return source.get();
    }
  }

  static DriverManagerDataSource h2() {
    return new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
  }

  void start(String... properties) {
    jdbc.execute("create table item as select 0 amount");
    TestPropertyValues.of(properties).applyTo(context);
    context.register(Setup.class);
    context.registerBean(DataSourceTransactionManager.class, () -> manager);
    context.registerBean(Service.class);
    context.refresh();
    service = context.getBean(Service.class);
  }

  @AfterEach
  void stop() {
    TENANT.remove();
    context.close();
  }

  int select() {
    return jdbc.queryForObject("select amount from item", Integer.class);
  }

  int update(int amount) {
    jdbc.update("update item set amount = ?", amount);
    return amount;
  }

  Object get() {
    return service.get(1, this::select);
  }

  void transaction(boolean commits, Runnable work) {
    transaction(TransactionDefinition.PROPAGATION_REQUIRED, commits, work);
  }

  void transaction(int propagation, boolean commits, Runnable work) {
    TransactionTemplate template = new TransactionTemplate(manager);
    template.setPropagationBehavior(propagation);
    template.executeWithoutResult(
        status -> {
          work.run();
          if (!commits) {
            status.setRollbackOnly();
          }
        });
  }

  static void elsewhere(Runnable work) {
    CompletableFuture.runAsync(work, task -> new Thread(task).start()).join();
  }

  @ParameterizedTest
  @ValueSource(strings = {"evict", "put"})
  void anAsyncWriteOutlivesItsCallersRollback(String kind) {
    start("twoq.transaction-aware=true");
    get();
    transaction(
        false,
        () -> {
          CompletableFuture<Object> write = new CompletableFuture<>();
          CompletableFuture<?> done =
              kind.equals("put") ? service.putLater(1, write) : service.evictLater(1, write);
          elsewhere(() -> write.complete(update(1)));
          done.join();
        });
    assertThat(select()).isEqualTo(1);
    assertThat(get()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWriteWithItsOwnPropagationOutlivesItsCallersRollback(boolean requiresNew) {
    start("twoq.transaction-aware=true");
    get();
    transaction(
        false,
        () -> {
          if (requiresNew) {
            service.evictInNew(1, () -> update(1));
          } else {
            service.evictInNone(1, () -> update(1));
          }
        });
    assertThat(select()).isEqualTo(1);
    assertThat(get()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tag", "clear"})
  void aTransactionSeesItsOwnWriteAfterATagEvictionOrClear(String kind) {
    start();
    transaction(
        true,
        () -> {
          for (int i = 0; i < 2; i++) {
            int next = (Integer) service.tagged(1, this::select) + 1;
            if (kind.equals("tag")) {
              service.evictTag(1, () -> update(next));
            } else {
              service.clear(() -> update(next));
            }
            elsewhere(() -> service.tagged(1, this::select));
          }
        });
    assertThat(select()).isEqualTo(2);
  }

  @Test
  void aDeferredPutDoesNotUndoALaterCommitOfTheSameThread() {
    start("twoq.transaction-aware=true");
    transaction(
        true,
        () -> {
          service.put(1, this::select);
          transaction(
              TransactionDefinition.PROPAGATION_REQUIRES_NEW,
              true,
              () -> service.evict(1, () -> update(1)));
        });
    assertThat(get()).isEqualTo(1);
  }

  @Test
  void aCancelledMonoPutLeavesNoOldValue() {
    start();
    get();
    service
        .putMono(1, Mono.fromSupplier(() -> update(1)).delayUntil(x -> Mono.never()))
        .subscribe()
        .dispose();
    assertThat(get()).isEqualTo(select());
  }

  @ParameterizedTest
  @CsvSource({"true,true,false", "false,true,true", "true,false,true", "false,false,true"})
  void aNestedMonoOnAnotherThreadDoesNotWaitForItsCaller(
      boolean outerSync, boolean innerSync, boolean setting) throws Exception {
    start("twoq.caches.c.sync=" + setting);
    Mono<?> inner =
        Mono.fromSupplier(() -> 0)
            .publishOn(Schedulers.parallel())
            .flatMap(
                x ->
                    innerSync
                        ? service.syncMono(1, Mono.just("v"))
                        : service.mono(1, Mono.just("v")));
    Mono<?> outer = outerSync ? service.syncMono(1, inner) : service.mono(1, inner);
    assertThat(outer.toFuture().get(3, SECONDS)).isEqualTo("v");
  }

  @Test
  void aWaiterWithATenantSurvivesATagEviction() throws Exception {
    start("twoq.caches.c.sync=true");
    TENANT.set("acme");
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<?> leader = service.ofTenant(1, () -> source);
    CompletableFuture<?> waiter =
        service.ofTenant(1, () -> CompletableFuture.completedFuture(TENANT.get()));
    service.evictTag(1, () -> {});
    source.complete("acme");
    assertThat(leader.get(3, SECONDS)).isEqualTo("acme");
    assertThat(waiter.get(3, SECONDS)).isEqualTo("acme");
  }

  @Test
  void aWaiterWithATenantSurvivesTheLeadersRollback() throws Exception {
    start("twoq.caches.c.sync=true");
    TENANT.set("acme");
    CompletableFuture<Object> source = new CompletableFuture<>();
    transaction(false, () -> service.ofTenant(1, () -> source));
    CompletableFuture<?> waiter =
        service.ofTenant(1, () -> CompletableFuture.completedFuture(TENANT.get()));
    source.complete("acme");
    assertThat(waiter.get(3, SECONDS)).isEqualTo("acme");
  }

  @Test
  void aWaiterWithATenantSurvivesASlowSource() throws Exception {
    start("twoq.caches.c.sync=true", "twoq.caches.c.load-timeout=100ms");
    TENANT.set("acme");
    Supplier<CompletableFuture<?>> source =
        () -> Mono.just(TENANT.get()).delayElement(Duration.ofMillis(700)).toFuture();
    CompletableFuture<?> leader = service.ofTenant(1, source);
    CompletableFuture<?> waiter = service.ofTenant(1, source);
    assertThat(leader.get(3, SECONDS)).isEqualTo("acme");
    assertThat(waiter.get(3, SECONDS)).isEqualTo("acme");
  }

  @Test
  void aFutureFromARolledBackSavepointIsNotStored() {
    start();
    transaction(
        true,
        () -> {
          CompletableFuture<Object> later = new CompletableFuture<>();
          transaction(
              TransactionDefinition.PROPAGATION_NESTED,
              false,
              () -> {
                update(1);
                service.future(
                    1,
                    () -> {
                      int row = select();
                      return later.thenApply(x -> row);
                    });
              });
          later.complete("go");
        });
    assertThat(get()).isEqualTo(0);
  }

  @Test
  void aWaiterInheritsTheTagOfAnAbsentElement() {
    start();
    CompletableFuture<Map<Integer, String>> source = new CompletableFuture<>();
    service.many(List.of(1), () -> source);
    CompletableFuture<?> page = service.futurePage(1, () -> service.many(List.of(1), () -> source));
    source.complete(Map.of());
    page.join();
    service.evictTag(1, () -> {});
    assertThat(service.futurePage(1, () -> CompletableFuture.completedFuture("new")).join())
        .isEqualTo("new");
  }

  @Test
  void aPageThatCaughtAPartsFailureInheritsItsTag() {
    start();
    service.page(
        1,
        () -> {
          try {
            return service.tagged(
                1,
                () -> {
                  throw new NoSuchElementException();
                });
          } catch (NoSuchElementException absent) {
            return "no such product";
          }
        });
    service.evictTag(1, () -> {});
    assertThat(service.page(1, () -> "new")).isEqualTo("new");
  }

  @Test
  void aMonoPageInheritsFromWhatASyncMonoCalls() {
    start();
    Mono<?> middle =
        Mono.fromSupplier(() -> 0)
            .publishOn(Schedulers.parallel())
            .flatMap(x -> service.syncMonoOf(2, () -> Mono.just(service.tagged(1, () -> "old"))));
    service.monoPage(1, middle).block();
    service.evictTag(1, () -> {});
    assertThat(service.monoPage(1, Mono.just("new")).block()).isEqualTo("new");
  }

  @Test
  void aTaggedPutAfterItsTagsEvictionStaysAtTheCommit() {
    start();
    transaction(
        true,
        () -> {
          service.evictTag(1, () -> update(1));
          service.putTagged(1, () -> "put");
        });
    assertThat(service.tagged(1, () -> "loaded")).isEqualTo("put");
  }

  @Test
  void aTransactionThatEvictsATagStillCachesItsOwnReadsAfterTheCommit() {
    start();
    service.tagged(2, () -> "x");
    transaction(
        true,
        () -> {
          service.evictTag(1, () -> {});
          service.tagged(3, () -> "kept");
        });
    assertThat(service.tagged(3, () -> "loaded")).isEqualTo("kept");
  }

  @Test
  void aCallInALaterStageIsCachedOnceTheBlockingLoadHasEnded() {
    start();
    CompletableFuture<Object> source = new CompletableFuture<>();
    AtomicInteger runs = new AtomicInteger();
    service.page(
        1,
        () -> {
          service
              .taggedFuture(2, () -> source)
              .thenRun(
                  () -> {
                    for (int i = 0; i < 5; i++) {
                      service.page(1, runs::incrementAndGet);
                    }
                  });
          return service.tagged(1, () -> "v");
        });
    source.complete("done");
    assertThat(runs).hasValue(0);
  }

  @Test
  void aCommittedInnerWriteKeepsASnapshotsRowOutWhileTheOuterTransactionGoesOn() {
    start();
    TransactionTemplate snapshot = new TransactionTemplate(manager);
    snapshot.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
    CompletableFuture<Void> began = new CompletableFuture<>();
    CompletableFuture<Void> written = new CompletableFuture<>();
    CompletableFuture<Void> reader =
        CompletableFuture.runAsync(
            () ->
                snapshot.executeWithoutResult(
                    status -> {
                      select();
                      began.complete(null);
                      written.join();
                      get();
                    }),
            task -> new Thread(task).start());
    began.join();
    AtomicReference<Object> seen = new AtomicReference<>();
    transaction(
        true,
        () -> {
          service.evictInNew(1, () -> update(1));
          written.complete(null);
          reader.join();
          elsewhere(() -> seen.set(get()));
        });
    assertThat(seen).hasValue(1);
  }

  @ParameterizedTest
  @CsvSource({"unsubscribed,false", "cancelled,false", "future,false", "unsubscribed,true"})
  void abandonedCallsLeaveNothing(String kind, boolean sync) throws Exception {
    start("twoq.caches.c.sync=" + sync);
    List<WeakReference<Object>> keys = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      Object key = "key " + i;
      keys.add(new WeakReference<>(key));
      switch (kind) {
        case "unsubscribed" -> service.keyedMono(key);
        case "cancelled" -> service.keyedMono(key).subscribe().dispose();
        default -> service.keyedFuture(key).cancel(true);
      }
    }
    AtomicInteger others = new AtomicInteger();
    await()
        .pollInSameThread()
        .untilAsserted(
            () -> {
              System.gc();
              for (int i = 0; i < 3000; i++) {
                service.keyed(others.incrementAndGet());
              }
              assertThat(keys.stream().filter(key -> key.get() != null).count()).isLessThan(100);
            });
  }
}
