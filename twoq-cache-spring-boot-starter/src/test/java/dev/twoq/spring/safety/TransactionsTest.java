package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** A transaction-aware cache in front of a real database. */
@Timeout(20)
class TransactionsTest {
  private final Application app = new Application();
  private final DriverManagerDataSource database =
      new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
  private final JdbcTemplate jdbc = new JdbcTemplate(database);
  private final DataSourceTransactionManager transactions =
      new DataSourceTransactionManager(database);

  @AfterEach
  void dropTheDatabase() {
    jdbc.execute("shutdown");
  }

  @AfterEach
  void stop() {
    app.close();
  }

  /** How a cache comes to follow transactions, and how its method loads. */
  enum Setup {
    PLAIN,
    SYNC_ANNOTATION,
    SYNC_SETTING,
    SPRINGS_PROXY,
    SPRINGS_PROXY_AND_SYNC_ANNOTATION
  }

  private Methods start(Setup setup) {
    jdbc.execute("create table item as select cast('old' as varchar) name");
    boolean proxy = setup.name().startsWith("SPRINGS_PROXY");
    if (proxy) {
      Wrappers.wrapManager(app.context, TransactionAwareCacheManagerProxy::new);
    }
    app.start(
        "twoq.transaction-aware=" + !proxy, "twoq.defaults.sync=" + (setup == Setup.SYNC_SETTING));
    return app.methods(
        setup.name().endsWith("SYNC_ANNOTATION") ? Methods.Sync.class : Methods.Plain.class);
  }

  private String select() {
    return jdbc.queryForObject("select name from item", String.class);
  }

  private void update(String name) {
    jdbc.update("update item set name = ?", name);
  }

  private TransactionStatus begin(int propagation) {
    return transactions.getTransaction(new DefaultTransactionDefinition(propagation));
  }

  private TransactionStatus begin() {
    return begin(TransactionDefinition.PROPAGATION_REQUIRED);
  }

  private static Object elsewhere(Callable<Object> work) throws Exception {
    FutureTask<Object> task = new FutureTask<>(work);
    new Thread(task).start();
    return task.get(10, TimeUnit.SECONDS);
  }

  @ParameterizedTest
  @EnumSource
  void anUncommittedRowIsNeitherCachedNorShared(Setup setup) throws Exception {
    Methods methods = start(setup);
    for (Style style : Style.values()) {
      TransactionStatus writing = begin();
      update("uncommitted");
      assertThat(
              style.call(
                  methods,
                  style,
                  () -> {
                    assertThat(elsewhere(() -> style.call(methods, style, this::select)))
                        .isEqualTo("old");
                    return select();
                  }))
          .isEqualTo("uncommitted");
      assertThat(style.call(methods, "alone", this::select)).isEqualTo("uncommitted");
      transactions.rollback(writing);
      assertThat(app.core("c").peek(style)).isEqualTo(style.stored("old"));
      assertThat(app.core("c").peek("alone")).isNull();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aResultWaitsForTheCommitAndAnEvictionBeforeItKeepsItOut(Setup setup) throws Exception {
    Methods methods = start(setup);
    for (Style style : Style.values()) {
      TransactionStatus reading = begin();
      style.call(methods, "evicted", this::select);
      style.call(methods, style, () -> "kept");
      assertThat(app.core("c").peek(style)).isNull();
      elsewhere(
          () -> {
            TransactionStatus writing = begin();
            update("new " + style);
            app.cache("c").evict("evicted");
            transactions.commit(writing);
            return true;
          });
      transactions.commit(reading);
      assertThat(app.core("c").peek("evicted")).isNull();
      assertThat(app.core("c").peek(style)).isEqualTo(style.stored("kept"));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aResultFollowsItsOwnSavepointOrTransaction(Setup setup) throws Exception {
    Methods methods = start(setup);
    TransactionStatus outer = begin();
    methods.blocking("before", this::select);
    TransactionStatus undone = begin(TransactionDefinition.PROPAGATION_NESTED);
    update("undone");
    methods.blocking("undone", this::select);
    transactions.rollback(undone);
    TransactionStatus released = begin(TransactionDefinition.PROPAGATION_NESTED);
    methods.blocking("released", this::select);
    transactions.commit(released);
    TransactionStatus own = begin(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
    methods.blocking("own", this::select);
    transactions.commit(own);
    assertThat(app.core("c").keys()).containsExactly("own");
    transactions.commit(outer);
    assertThat(app.core("c").keys()).containsExactlyInAnyOrder("own", "before", "released");
  }

  @ParameterizedTest
  @EnumSource(names = {"SYNC_ANNOTATION", "SYNC_SETTING"})
  void aReadOnlyTransactionShares(Setup setup) throws Exception {
    Methods methods = start(setup);
    TransactionTemplate readOnly = new TransactionTemplate(transactions);
    readOnly.setReadOnly(true);
    TransactionStatus reading = transactions.getTransaction(readOnly);
    List<Caller> others = new ArrayList<>();
    methods.blocking(
        1,
        () -> {
          others.add(Caller.waiting(Style.BLOCKING, methods, 1));
          return select();
        });
    assertThat(others.get(0).result()).isEqualTo("old");
    transactions.commit(reading);
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SYNC_SETTING"})
  void aMonoFollowsTheTransactionThatSubscribesToIt(Setup setup) {
    Mono<?> mono = start(setup).mono(1, Mono.fromCallable(this::select));
    TransactionStatus writing = begin();
    update("uncommitted");
    assertThat(mono.block()).isEqualTo("uncommitted");
    transactions.rollback(writing);
    assertThat(app.core("c").peek(1)).isNull();
  }

  @Test
  void anEvictionInsideAfterCommitIsApplied() throws Exception {
    start(Setup.PLAIN).blocking(1, this::select);
    TransactionStatus writing = begin();
    update("new");
    TransactionSynchronizationManager.registerSynchronization(
        new TransactionSynchronization() {
          @Override
          public void afterCommit() {
            app.cache("c").evict(1);
          }
        });
    transactions.commit(writing);
    assertThat(app.core("c").peek(1)).isNull();
  }
}
