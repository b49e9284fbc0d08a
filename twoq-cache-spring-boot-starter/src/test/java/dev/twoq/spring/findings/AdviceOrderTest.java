package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** Methods with both a cache annotation and a transaction, whichever advice comes first. */
@Timeout(60)
class AdviceOrderTest {
  private final Application app = new Application();
  private final DriverManagerDataSource database =
      new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
  private final JdbcTemplate jdbc = new JdbcTemplate(database);

  /** Runs when the database has committed, and the cache has not heard of it yet. */
  private Runnable duringCommit = () -> {};

  @SuppressWarnings("serial")
  private final DataSourceTransactionManager manager =
      new DataSourceTransactionManager(database) {
        @Override
        protected void doCommit(DefaultTransactionStatus status) {
          super.doCommit(status);
          duringCommit.run();
        }
      };

  private final TransactionTemplate transaction = new TransactionTemplate(manager);
  private Stock stock;

  @EnableTransactionManagement(proxyTargetClass = true, order = 0)
  static class Transactions {}

  static class Stock {
    private final JdbcTemplate jdbc;

    Stock(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    private int select(int id) {
      return jdbc.queryForObject("select amount from stock where id = ?", Integer.class, id);
    }

    private int update(int id, int amount, Executable then) throws Throwable {
      jdbc.update("update stock set amount = ? where id = ?", amount, id);
      then.execute();
      return amount;
    }

    @Cacheable("stock")
    @CacheTag("'item:' + #id")
    public int get(int id) {
      return select(id);
    }

    @CacheEvict(cacheNames = "stock", beforeInvocation = true)
    @Cacheable("stock")
    @Transactional(readOnly = true)
    public int reload(int id) {
      return select(id);
    }

    @CachePut(cacheNames = "stock", key = "#id")
    @CacheTag("'item:' + #id")
    @Transactional(propagation = Propagation.NESTED)
    public int put(int id, int amount, Executable then) throws Throwable {
      return update(id, amount, then);
    }

    @CacheEvict(cacheNames = "stock", key = "#id")
    @Transactional
    public void evict(int id, int amount, Executable then) throws Throwable {
      update(id, amount, then);
    }

    @CacheEvictTag("'item:' + #id")
    @Transactional
    public void evictTag(int id, int amount, Executable then) throws Throwable {
      update(id, amount, then);
    }

    @CacheEvict(cacheNames = "stock", key = "#id", beforeInvocation = true)
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public void evictFirst(int id, int amount, Executable then) throws Throwable {
      update(id, amount, then);
    }
  }

  static class LateStock {
    private final JdbcTemplate jdbc;

    LateStock(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    @CacheEvict(cacheNames = "stock", key = "1")
    @Transactional
    public CompletableFuture<Integer> evict(int amount, CompletableFuture<Integer> result) {
      jdbc.update("update stock set amount = ?", amount);
      return result;
    }

    @CachePut(cacheNames = "stock", key = "1")
    @Transactional
    public CompletableFuture<Integer> put(int amount, CompletableFuture<Integer> result) {
      jdbc.update("update stock set amount = ?", amount);
      return result;
    }

    @CacheEvict(cacheNames = "stock", key = "1", condition = "#result != null")
    @Transactional
    public Mono<Integer> evictIfThereIsAResult(int amount, Mono<Integer> result) {
      jdbc.update("update stock set amount = ?", amount);
      return result;
    }

    @Cacheable("stock")
    public Mono<Integer> get(int id) {
      return Mono.fromSupplier(
          () -> jdbc.queryForObject("select amount from stock where id = ?", Integer.class, id));
    }
  }

  private interface Write {
    void run(int id, int amount, Executable then) throws Throwable;
  }

  private void start(boolean cacheFirst, String properties) {
    jdbc.execute("create table stock as select x id, 0 amount from system_range(1, 2)");
    app.context.registerBean(JdbcTemplate.class, () -> jdbc);
    app.context.registerBean(DataSourceTransactionManager.class, () -> manager);
    app.context
        .getBeanFactory()
        .addBeanPostProcessor(
            new BeanPostProcessor() {
              @Override
              public Object postProcessBeforeInitialization(Object bean, String name) {
                if (bean instanceof BeanFactoryCacheOperationSourceAdvisor advisor) {
                  advisor.setOrder(cacheFirst ? -1 : 1);
                }
                return bean;
              }
            });
    stock = app.start(properties, Stock.class, LateStock.class, Transactions.class);
  }

  @AfterEach
  void stop() {
    jdbc.execute("shutdown");
    app.close();
  }

  private List<Write> writes() {
    return List.of(stock::put, stock::evict, stock::evictTag);
  }

  private static void call(Executable code) {
    try {
      code.execute();
    } catch (Throwable failure) {
      throw new AssertionError(failure);
    }
  }

  private void inTransaction(Executable work) {
    transaction.executeWithoutResult(status -> call(work));
  }

  private static <T> T elsewhere(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task).start())
        .orTimeout(30, TimeUnit.SECONDS)
        .join();
  }

  private Object cached(int id) {
    return Contexts.core(app.context, "stock").peek(id);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPutWhoseMethodRollsBackWithoutThrowingIsNotKept(boolean cacheFirst) throws Throwable {
    start(cacheFirst, "");
    Executable rollBack =
        () -> TransactionAspectSupport.currentTransactionStatus().setRollbackOnly();

    stock.put(1, 5, rollBack);
    inTransaction(() -> stock.put(2, 5, rollBack));
    assertThat(List.of(stock.get(1), stock.get(2))).containsOnly(0);

    stock.put(1, 6, () -> stock.put(2, 6, rollBack));
    assertThat(stock.get(1)).isEqualTo(6);
    assertThat(stock.get(2)).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMethodThatThrowsEvictsOnlyIfItsTransactionCommits(boolean cacheFirst) {
    start(cacheFirst, "");
    Executable afterTheCommit =
        () ->
            TransactionSynchronizationManager.registerSynchronization(
                new TransactionSynchronization() {
                  @Override
                  public void afterCommit() {
                    throw new IllegalStateException("The mail was not sent");
                  }
                });
    Executable checked =
        () -> {
          throw new IOException();
        };
    Executable unchecked =
        () -> {
          throw new IllegalStateException();
        };

    for (Write write : writes()) {
      for (Executable failure : List.of(afterTheCommit, checked)) {
        int next = stock.get(1) + 1;
        assertThatException().isThrownBy(() -> write.run(1, next, failure));
        assertThat(stock.get(1)).isEqualTo(next);
      }
      int before = stock.get(1);
      assertThatException().isThrownBy(() -> write.run(1, -1, unchecked));
      assertThat(cached(1)).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anEarlyEvictionIsRepeatedWhenItsOwnTransactionCommits(boolean cacheFirst) {
    start(cacheFirst, "");
    Executable write =
        () -> {
          int before = stock.get(1);
          stock.evictFirst(1, before + 1, () -> elsewhere(() -> stock.get(1)));
          assertThat(elsewhere(() -> stock.get(1))).isEqualTo(before + 1);
        };

    call(write);
    inTransaction(write);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFutureThatFailsAfterItsCommitEvicts(boolean cacheFirst) {
    start(cacheFirst, "");
    LateStock late = app.context.getBean(LateStock.class);
    for (var write :
        List.<BiFunction<Integer, CompletableFuture<Integer>, CompletableFuture<Integer>>>of(
            late::evict, late::put)) {
      int next = stock.get(1) + 1;
      CompletableFuture<Integer> result = new CompletableFuture<>();
      CompletableFuture<Integer> returned = write.apply(next, result);
      result.completeExceptionally(new IllegalStateException("The mail was not sent"));
      assertThat(returned).isCompletedExceptionally();
      assertThat(stock.get(1)).isEqualTo(next);
    }
  }

  @Test
  void aRetriedPublisherTestsTheConditionAgain() {
    start(true, "");
    stock.get(1);
    AtomicInteger attempts = new AtomicInteger();
    Mono<Integer> secondTime = Mono.fromSupplier(() -> 1 / attempts.getAndIncrement());
    app.context.getBean(LateStock.class).evictIfThereIsAResult(5, secondTime).retry(1).block();
    assertThat(stock.get(1)).isEqualTo(5);
  }

  @Test
  void anEarlyEvictionIsRepeatedForTheAttemptThatCommits() throws Throwable {
    start(true, "");
    MethodInterceptor retry =
        call -> {
          try {
            return ((ProxyMethodInvocation) call).invocableClone().proceed();
          } catch (IllegalStateException once) {
            inTransaction(() -> jdbc.update("update stock set amount = 1 where id = 2"));
            return call.proceed();
          }
        };
    ((Advised) stock).addAdvice(1, retry);
    AtomicInteger attempts = new AtomicInteger();
    stock.evictFirst(
        1,
        5,
        () -> {
          if (attempts.incrementAndGet() == 1) {
            throw new IllegalStateException("A deadlock");
          }
          assertThat(elsewhere(() -> stock.get(1))).isZero();
        });
    assertThat(stock.get(1)).isEqualTo(5);
  }

  @Test
  void aMethodThatThrowsEvictsIfTheOutcomeOfTheCommitIsUnknown() {
    start(true, "");
    stock.get(1);
    duringCommit =
        () -> {
          throw new TransactionSystemException("The connection was lost");
        };
    Executable checked =
        () -> {
          throw new IOException();
        };
    assertThatException()
        .isThrownBy(
            () ->
                inTransaction(
                    () -> assertThatException().isThrownBy(() -> stock.evict(1, 5, checked))));
    assertThat(stock.get(1)).isEqualTo(5);
  }

  @Test
  void verifyFollowsTheTransactionThatSubscribes() {
    start(true, "twoq.defaults.verify=100%");
    LateStock late = app.context.getBean(LateStock.class);
    late.get(1).block();
    Mono<Integer> hit = late.get(1);
    transaction.executeWithoutResult(
        status -> {
          jdbc.update("update stock set amount = 5");
          hit.block();
          status.setRollbackOnly();
        });
    assertThat(cached(1)).isIn(null, 0);
    assertThat(app.findings()).isEmpty();
  }

  @Test
  void aReadOnlyTransactionDoesNotRepeatAnEarlyEviction() {
    start(true, "");

    stock.reload(1);

    assertThat(cached(1)).isEqualTo(0);
  }

  @Test
  void aCommitDoesNotBringBackAPutWhoseTagWasEvictedAfterIt() {
    start(true, "");

    inTransaction(
        () -> {
          stock.evictTag(1, 1, () -> {});
          stock.put(1, 2, () -> {});
          stock.evictTag(1, 3, () -> {});
          stock.put(2, 4, () -> {});
        });

    assertThat(cached(2)).isEqualTo(4);
    assertThat(stock.get(1)).isEqualTo(3);
  }

  @Test
  void verifyDoesNotTakeAnUncommittedValueForAStaleOne() {
    start(true, "twoq.defaults.verify=100%");

    inTransaction(
        () -> {
          stock.evictTag(1, 1, () -> {});
          stock.get(1);
          assertThat(elsewhere(() -> stock.get(1))).isZero();
          stock.put(2, 2, () -> {});
          assertThat(elsewhere(() -> stock.get(2))).isZero();
        });

    assertThat(app.findings()).isEmpty();
    assertThat(cached(2)).as("the committed put").isEqualTo(2);
  }

  @Test
  void verifyWaitsForTheTagsThatACommitIsAboutToEvict() {
    start(false, "twoq.defaults.verify=100%");
    duringCommit = () -> assertThat(elsewhere(() -> stock.get(1))).isOne();

    inTransaction(
        () -> {
          stock.evictTag(1, 1, () -> {});
          elsewhere(() -> stock.get(1));
        });

    assertThat(app.findings()).isEmpty();
  }

  @Test
  void verifyDoesNotTrustASnapshotFromBeforeATagsEviction() {
    start(true, "twoq.defaults.verify=100%");
    transaction.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);

    inTransaction(
        () -> {
          jdbc.queryForList("select * from stock");
          elsewhere(
              () -> {
                call(() -> stock.evictTag(1, 1, () -> {}));
                return stock.get(1);
              });
          stock.get(1);
        });

    assertThat(app.findings()).isEmpty();
    assertThat(stock.get(1)).isOne();
  }
}
