package dev.twoq.spring.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.safety.Wrappers;
import dev.twoq.spring.servers.Postgres;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;

/**
 * Once a write's transaction has ended, no later call gets the older value. {@code -Dmodel.seed}
 * and {@code -Dmodel.steps} search further.
 */
class TransactionModelTest {
  private static final long SEED = Long.getLong("model.seed", 1);
  private static final int STEPS = Integer.getInteger("model.steps", 2000);
  private static final int READ_COMMITTED = TransactionDefinition.ISOLATION_READ_COMMITTED;
  private static final int REPEATABLE_READ = TransactionDefinition.ISOLATION_REPEATABLE_READ;
  private static final String H2 = "jdbc:h2:mem:model";

  private static Postgres postgres;

  enum Mode {
    DEFAULT(""),
    SYNC("twoq.defaults.sync=true"),
    TRANSACTION_AWARE("twoq.transaction-aware=true"),
    TRANSACTION_AWARE_AND_SYNC("twoq.transaction-aware=true twoq.defaults.sync=true"),
    REFRESHING(
        "twoq.defaults.refresh-after=1m twoq.defaults.ttl=5m twoq.defaults.stale-if-error=5m"),
    REFRESHING_IN_THE_BACKGROUND(
        "twoq.defaults.refresh-after=1m twoq.defaults.refresh-executor=inline"),
    TRANSACTIONS_ADVICE_FIRST(""),
    TINY("twoq.defaults.size=2 twoq.defaults.policy=lru"),
    VERIFYING("twoq.defaults.verify=100% twoq.defaults.verify-limit=3 twoq.defaults.copy=true"),
    WRAPPED("twoq.defaults.sync=true"),
    SPRINGS_PROXY("");

    private final String properties;

    Mode(String properties) {
      this.properties = properties;
    }

    boolean hidesUncommitted() {
      return this == SPRINGS_PROXY || name().startsWith("TRANSACTION_AWARE");
    }
  }

  /** A guard that can be taken out from outside. */
  enum Without {
    NOTHING,
    /** The cache then hears of no transaction's end. */
    SYNCHRONIZATION,
    /** The cache then hears of no transaction's start. */
    LISTENER
  }

  @EnableCaching(order = 0)
  static class CachingFirst {}

  @EnableCaching(order = 2)
  static class CachingSecond {}

  @EnableTransactionManagement(order = 1)
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
  static class Application {}

  @AfterAll
  static void stopPostgres() throws IOException {
    if (postgres != null) {
      postgres.close();
    }
  }

  @Test
  void holdsWithDefaultSettings() {
    holdsOnH2(Mode.DEFAULT);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "DEFAULT")
  void holdsOnH2(Mode mode) {
    run(H2, mode, READ_COMMITTED, Without.NOTHING);
    run(H2, mode, REPEATABLE_READ, Without.NOTHING);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void holdsOnPostgres(Mode mode) throws Exception {
    postgres = postgres == null ? new Postgres() : postgres;
    run(postgres.url(), mode, READ_COMMITTED, Without.NOTHING);
    run(postgres.url(), mode, REPEATABLE_READ, Without.NOTHING);
  }

  @Test
  void failsWithoutItsGuards() {
    assertThatThrownBy(() -> run(H2, Mode.DEFAULT, READ_COMMITTED, Without.SYNCHRONIZATION))
        .hasMessageStartingWith("Broken");
    assertThatThrownBy(() -> run(H2, Mode.DEFAULT, REPEATABLE_READ, Without.LISTENER))
        .hasMessageStartingWith("Broken");
  }

  private static void run(String url, Mode mode, int isolation, Without without) {
    AtomicLong nanos = new AtomicLong();
    try (HikariDataSource database = new HikariDataSource();
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
      database.setJdbcUrl(url);
      database.setMaximumPoolSize(4);
      DataSourceTransactionManager transactions = new DataSourceTransactionManager(database);
      CacheManagerCustomizer<TwoQCacheManager> clock =
          manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
      TestPropertyValues.of(mode.properties.split(" ")).applyTo(context);
      context.register(Application.class, Readers.class, Writers.class);
      context.register(
          mode == Mode.TRANSACTIONS_ADVICE_FIRST ? CachingSecond.class : CachingFirst.class);
      context.registerBean("inline", SyncTaskExecutor.class);
      context.registerBean(CacheManagerCustomizer.class, () -> clock);
      context.registerBean(Rows.class, () -> new Rows(database));
      context.registerBean(DataSourceTransactionManager.class, () -> transactions);
      if (mode == Mode.WRAPPED) {
        Wrappers.wrapManager(context, manager -> Wrappers.sealing(manager, () -> "tenant"));
      } else if (mode == Mode.SPRINGS_PROXY) {
        Wrappers.wrapManager(context, TransactionAwareCacheManagerProxy::new);
      }
      context.refresh();
      if (without == Without.SYNCHRONIZATION) {
        transactions.setTransactionSynchronization(
            AbstractPlatformTransactionManager.SYNCHRONIZATION_NEVER);
      } else if (without == Without.LISTENER) {
        transactions.setTransactionExecutionListeners(List.of());
      }
      long seed = SEED * 1000 + mode.name().hashCode() + isolation;
      try (Model model =
          new Model(
              seed,
              context.getBean(Rows.class),
              List.of(new Instance(context)),
              isolation,
              mode.hidesUncommitted(),
              () -> nanos.addAndGet(TimeUnit.MINUTES.toNanos(1)))) {
        model.run(STEPS);
        assertThat(model.hits).as("hits").isGreaterThan(STEPS / 20);
        assertThat(model.waits).as("reads that shared a load").isPositive();
        if (mode == Mode.VERIFYING) {
          assertThat(ManagerAccess.registryOf(context.getBean(CacheManager.class)).findings().all())
              .isEmpty();
        }
      }
    }
  }
}
