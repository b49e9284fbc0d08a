package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.CacheStats;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** Transactions with no setting, and what {@code transaction-aware} adds to them. */
@Timeout(60)
class DefaultTransactionsTest {
  private final Application app = new Application();
  private final SingleTable table = new SingleTable();
  private Methods plain;

  /** One row in a real database, and its transaction manager. */
  private static final class SingleTable {
    final DriverManagerDataSource database =
        new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
    final JdbcTemplate jdbc = new JdbcTemplate(database);
    final DataSourceTransactionManager transactions = new DataSourceTransactionManager(database);

    int select() {
      return jdbc.queryForObject("select amount from item", Integer.class);
    }

    void update(int amount) {
      jdbc.update("update item set amount = ?", amount);
    }
  }

  @AfterEach
  void stop() {
    table.jdbc.execute("shutdown");
    app.close();
  }

  private Cache start(String... properties) {
    table.jdbc.execute("create table item as select 0 amount");
    app.context.registerBean(DataSourceTransactionManager.class, () -> table.transactions);
    plain = app.start(properties);
    return app.cache("c");
  }

  private TransactionStatus begin(int propagation) {
    return table.transactions.getTransaction(new DefaultTransactionDefinition(propagation));
  }

  private void inTransaction(boolean commits, Runnable work) {
    new TransactionTemplate(table.transactions)
        .executeWithoutResult(
            status -> {
              work.run();
              if (!commits) {
                status.setRollbackOnly();
              }
            });
  }

  private Object get(Object key) {
    try {
      return plain.blocking(key, table::select);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private static void elsewhere(Runnable work) {
    CompletableFuture.runAsync(work, task -> new Thread(task).start()).join();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatWasEvictedIsEvictedAgainAtTheCommit(boolean aware) {
    Cache cache = start("twoq.transaction-aware=" + aware);
    for (Runnable eviction :
        List.<Runnable>of(
            () -> cache.evict(1), () -> cache.evictIfPresent(1), cache::clear, cache::invalidate)) {
      int before = table.select();
      inTransaction(
          true,
          () -> {
            table.update(before + 1);
            eviction.run();
            elsewhere(() -> assertThat(get(1)).isEqualTo(before));
            assertThat(get(1)).as("its own write").isEqualTo(before + 1);
            elsewhere(() -> app.core("c").put(1, before));
          });
      assertThat(get(1)).isEqualTo(before + 1);
    }
  }

  @Test
  void whatWasStoredIsSeenAtOnceAndEvictedByARollback() {
    Cache cache = start();
    cache.put("untouched", 0);
    inTransaction(
        false,
        () -> {
          table.update(1);
          get("miss");
          cache.put("put", 1);
          cache.putIfAbsent("if absent", 1);
          cache.get("loader", table::select);
          assertThat(app.core("c").size()).isEqualTo(5);
        });
    assertThat(app.core("c").keys()).containsExactly("untouched");
  }

  @Test
  void aTestThatClearsInItsTransactionStillGetsHits() {
    Cache cache = start();
    inTransaction(
        false,
        () -> {
          cache.clear();
          get(1);
          get(1);
          assertThat(app.core("c").stats())
              .extracting(CacheStats::hits, CacheStats::misses)
              .containsExactly(1L, 1L);
        });
  }

  @Test
  void aPutThatCommitsStaysAndCountsAsOneUse() {
    Cache cache = start();
    inTransaction(true, () -> cache.put(1, "put"));
    assertThat(app.core("c").peek(1)).isEqualTo("put");
    assertThat(app.core("c").stats().puts()).isOne();
    inTransaction(
        true,
        () -> {
          cache.put(2, "cleared");
          cache.clear();
          cache.put(3, "after the clear");
        });
    assertThat(app.core("c").keys()).containsExactly(3);
  }

  @Test
  void aPutThatWasLostBeforeTheCommitLeavesNoOlderValue() {
    Cache cache = start("twoq.defaults.ttl=1m");
    inTransaction(
        true,
        () -> {
          table.update(1);
          cache.put(1, 1);
          app.passMinutes(2);
          elsewhere(() -> assertThat(get(1)).isEqualTo(0));
        });
    assertThat(get(1)).isEqualTo(1);
  }

  @Test
  void aFutureThatEndsAfterTheRollbackIsNotStored() {
    start();
    CompletableFuture<Object> source = new CompletableFuture<>();
    inTransaction(false, () -> assertThat(plain.future(1, Mono.fromFuture(source))).isNotDone());
    source.complete("uncommitted");
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void aDeferredEvictionIsSeenByItsOwnTransaction() {
    Cache cache = start("twoq.transaction-aware=true");
    get(1);
    inTransaction(
        true,
        () -> {
          for (int i = 0; i < 2; i++) {
            table.update((int) get(1) + 1);
            cache.evict(1);
          }
        });
    assertThat(List.of(table.select(), get(1))).containsOnly(2);
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        TransactionDefinition.PROPAGATION_SUPPORTS,
        TransactionDefinition.PROPAGATION_NOT_SUPPORTED,
        TransactionDefinition.PROPAGATION_NEVER
      })
  void aScopeWithoutATransactionDefersNothing(int propagation) {
    Cache cache = start("twoq.transaction-aware=true");
    get(1);
    TransactionStatus scope = begin(propagation);
    table.update(1);
    cache.evict(1);
    table.transactions.rollback(scope);
    assertThat(get(1)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRowFromASnapshotIsNotStoredAfterItsEviction(boolean aware) {
    Cache cache = start("twoq.transaction-aware=" + aware);
    TransactionTemplate snapshot = new TransactionTemplate(table.transactions);
    snapshot.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
    snapshot.executeWithoutResult(
        status -> {
          table.select();
          elsewhere(
              () -> {
                table.update(1);
                cache.evict(1);
              });
          assertThat(List.of(get(1), get("another key"))).containsOnly(0);
        });
    assertThat(app.core("c").keys()).containsExactly("another key");
  }

  @Test
  void deferredResultsPastALimitAreNotKept() {
    start("twoq.transaction-aware=true", "twoq.defaults.size=100000");
    inTransaction(
        true,
        () -> {
          for (int key = 0; key < 5000; key++) {
            TransactionStatus nested = begin(TransactionDefinition.PROPAGATION_NESTED);
            get(key);
            table.transactions.commit(nested);
          }
          assertThat(TransactionSynchronizationManager.getSynchronizations()).hasSizeLessThan(3);
        });
    assertThat(app.core("c").size()).isEqualTo(1000);
  }

  @Test
  void pastALimitOfKeysTheCacheIsClearedInstead() {
    Cache cache = start("twoq.defaults.size=100000");

    inTransaction(
        true,
        () -> {
          IntStream.range(0, 25_000).forEach(cache::evict);
          elsewhere(() -> List.of(0, "never evicted").forEach(this::get));
        });
    assertThat(app.core("c").keys()).isEmpty();
    for (boolean commits : List.of(false, true)) {
      inTransaction(
          commits, () -> IntStream.range(0, 25_000).forEach(key -> cache.get(key, () -> key)));
      assertThat(app.core("c").size()).isEqualTo(commits ? 25_000 : 0);
    }
  }

  @Test
  void aKeyThatIsMutatedBeforeTheCommitIsStillEvicted() {
    Cache cache = start();
    List<Integer> key = new ArrayList<>(List.of(1));
    inTransaction(
        true,
        () -> {
          cache.evict(key);
          key.set(0, 2);
          elsewhere(() -> get(List.of(1)));
        });
    assertThat(app.core("c").keys()).isEmpty();
  }
}
