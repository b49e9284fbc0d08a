package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.cache.RemovalListener;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.internal.cluster.Cluster;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;

/** Tracking together with the cache's other features. */
class TrackedCallsTest {
  private static final String NAME = "select name from item where id = 1";
  private static final String RENAME = "update item set name = concat(name, '!') where id = 1";

  private Shop shop;

  private void start(String... properties) {
    shop = Shop.on(Shop.newH2(), properties);
    createTables(shop);
  }

  static void createTables(Shop shop) {
    shop.script(
        "create table item (id int primary key, name varchar(40))",
        "insert into item values (1, 'a'), (2, 'b')");
  }

  @AfterEach
  void close() {
    shop.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "twoq.defaults.sync=false",
        "twoq.defaults.sync=true",
        "twoq.transaction-aware=true",
        "twoq.defaults.copy=true",
        "twoq.defaults.stale-if-error=1h"
      })
  void everyKindOfMethodIsTracked(String property) {
    start(property);
    for (int kind = 0; kind < 6; kind++) {
      Object before = Reports.call(shop.reports, kind, "key", () -> shop.fresh(NAME));
      assertThat(shop.core("reports").keys()).as("kind %d", kind).hasSize(1);
      shop.jdbc.execute(RENAME);
      assertThat(shop.core("reports").keys()).isEmpty();
      assertThat(shop.fresh(NAME)).isNotEqualTo(before);
    }
    assertThat(shop.findings()).isEmpty();
  }

  private void assertNotStored(String cache, String code, String reason) {
    assertThat(shop.core(cache).keys()).isEmpty();
    assertThat(shop.findings())
        .anySatisfy(
            finding -> assertThat(finding).contains("[" + code + "]", "'" + cache + "'", reason));
  }

  @Test
  void aLoadOnAnotherThreadIsNotStoredAndNorIsWhatBuildsOnIt() {
    start();
    shop.reports.page(
        1,
        () ->
            shop.fresh(NAME)
                + shop.reports.blocking(1, () -> Shop.elsewhere(() -> shop.fresh(NAME))));
    assertNotStored("reports", "unseen-reads", "read no table");
    assertNotStored("pages", "unseen-reads", "read no table");
  }

  @Test
  void aFutureThatEndsOnAnotherThreadIsNotStored() {
    start();
    CompletableFuture<Object> later = new CompletableFuture<>();
    CompletableFuture<Object> result =
        shop.reports.future(1, () -> later.thenApply(shop.fresh(NAME)::equals));
    Shop.elsewhere(() -> later.complete(shop.fresh("select count(*) from item")));
    assertThat(result.join()).isEqualTo(false);
    assertNotStored("reports", "unseen-reads", "another thread");
  }

  @Test
  void anOpenStreamIsNotStored() {
    start();
    ((Stream<?>)
            shop.reports.blocking(
                1, () -> shop.jdbc.queryForStream(NAME, (row, number) -> row.getString(1))))
        .close();
    assertNotStored("reports", "lazy-value", "can still load");
  }

  @Test
  void aHitInAnUntrackedCacheCountsOnlyIfThatReadsTheDatabase() {
    start();
    shop.reports.untracked("rate", () -> 2);
    shop.reports.blocking(1, () -> shop.fresh(NAME) + shop.reports.untracked("rate", () -> 2));
    assertThat(shop.core("reports").keys()).hasSize(1);

    shop.reports.untracked("name", () -> shop.fresh(NAME));
    shop.reports.page(
        1,
        () ->
            shop.fresh("select 1 from item where id = 2")
                + shop.reports.untracked("name", () -> ""));
    assertNotStored("pages", "unseen-reads", "cache 'untracked'");
    shop.jdbc.execute(RENAME);
    assertThat(shop.core("untracked").keys()).hasSize(2);
  }

  @Test
  void anUntrackedEntryInheritsTheTablesOfATrackedOne() {
    start();
    shop.reports.untracked(1, () -> shop.cached(NAME));
    shop.jdbc.execute(RENAME);
    assertThat(shop.reports.untracked(1, () -> shop.cached(NAME))).isEqualTo("[a!]");
  }

  @Test
  void aPutEvictsAndALoaderIsTracked() {
    start();
    Cache cache = Contexts.cache(shop.context, "reports");
    assertThat(cache.get(1, () -> shop.fresh(NAME))).isEqualTo("[a]");
    assertThat(cache.putIfAbsent(1, "x").get()).isEqualTo("[a]");
    shop.reports.put(1, () -> "x");
    cache.put(2, "x");
    cache.putIfAbsent(3, "x");
    assertNotStored("reports", "unseen-reads", "was put into the cache");
  }

  @Test
  void aResultFromAWritingTransactionWaitsForItsCommit() {
    start();
    shop.transaction()
        .executeWithoutResult(
            status -> {
              shop.cached(NAME);
              shop.cached("select name from item where id = 2");
              assertThat(shop.core("reports").keys()).isEmpty();
              shop.jdbc.execute(RENAME);
            });
    assertThat(shop.core("reports").values()).containsExactly("[b]");
  }

  @Test
  void aLoadOfManyRowsDependsOnTheirTable() {
    start();
    shop.script("create table other (id int)");
    Supplier<Object> all =
        () ->
            shop.reports.blocking(
                1,
                () ->
                    IntStream.rangeClosed(-400, 1)
                        .mapToObj(id -> shop.fresh("select name from item where id = ?", id))
                        .collect(Collectors.joining()));
    assertThat(all.get()).isEqualTo("[a]");
    shop.jdbc.execute("insert into other values (1)");
    assertThat(shop.core("reports").keys()).hasSize(1);
    shop.jdbc.execute(RENAME);
    assertThat(all.get()).isEqualTo("[a!]");
  }

  @Test
  void allOfManyEntriesAreGoneWhenTheCommitReturns() {
    start();
    IntStream.range(0, 2000).forEach(key -> shop.reports.blocking(key, () -> shop.fresh(NAME)));
    shop.jdbc.execute(RENAME);
    assertThat(IntStream.range(0, 2000).filter(shop.core("reports")::contains)).isEmpty();
    assertThat(shop.reports.blocking(1999, () -> shop.fresh(NAME))).isEqualTo("[a!]");
    assertThat(shop.core("reports").size()).isOne();
    assertThat(shop.core("reports").stats().expirations()).isZero();
  }

  @Test
  void aRemovalListenerMayWriteOnTheCommittingConnection() {
    RemovalListener<Object, Object> listener =
        (key, value, cause) -> shop.jdbc.execute("update item set name = 'heard' where id = 2");
    shop =
        Shop.with(
            context -> {
              Shop.addBeans(context, Shop.newH2());
              context.registerBean("listener", RemovalListener.class, () -> listener);
            },
            "twoq.caches.pages.removal-listener=listener");
    createTables(shop);
    shop.reports.page(1, () -> shop.fresh(NAME));
    shop.assertFollows(
        () -> shop.transaction().executeWithoutResult(status -> shop.jdbc.execute(RENAME)),
        "select name from item where id = 2");
  }

  @Test
  void verifyFindsAnotherProgramsWrite() throws SQLException {
    start("twoq.defaults.verify=100%", "twoq.defaults.verify-limit=1000");
    shop.cached(NAME);
    try (Connection outside =
        DriverManager.getConnection(shop.context.getBean(HikariDataSource.class).getJdbcUrl())) {
      Shop.execute(outside, RENAME);
    }
    assertThat(shop.cached(NAME)).isEqualTo("[a!]");
    Cluster.until(() -> shop.findings().toString().contains("[stale-value]"));
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"invalidate", "two-level"})
  void aWriteReachesTheOtherInstances(String mode) throws IOException {
    String url = Shop.newH2();
    try (Cluster cluster = new Cluster()) {
      shop =
          new Shop(
              cluster
                  .instance(mode, context -> Shop.addBeans(context, url), Shop.SETTINGS)
                  .context());
      Shop other =
          new Shop(
              cluster
                  .instance(mode, context -> Shop.addBeans(context, url), Shop.SETTINGS)
                  .context());
      createTables(shop);
      other.fresh(NAME);
      cluster.settle();
      String second = "select name from item where id = 2";
      shop.fill(NAME);
      assertThat(other.hits(NAME)).isEqualTo(mode.equals("two-level"));
      other.fill(second);

      shop.transaction().executeWithoutResult(status -> shop.jdbc.execute(RENAME));
      assertThat(shop.cached(NAME)).isEqualTo("[a!]");
      cluster.settle();
      assertThat(other.cached(NAME)).isEqualTo("[a!]");
      assertThat(other.hits(second)).isTrue();

      shop.script("create view shown as select 'none' as name");
      cluster.settle();
      other.cached("select * from shown");
      shop.script("create or replace view shown as select name from item");
      cluster.settle();
      other.cached("select * from shown");
      other.assertFollows(RENAME, "select * from shown");

      shop.jdbc.execute("truncate table item");
      cluster.settle();
      assertThat(other.cached(second)).isEmpty();
    }
  }
}
