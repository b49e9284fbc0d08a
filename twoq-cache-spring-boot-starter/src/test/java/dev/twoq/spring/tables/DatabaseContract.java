package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** What holds on every database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class DatabaseContract {
  static final String BOOK = "select title from book where id = ?";
  static final String BOOKS = "select title from book";
  static final String RENAME = "update book set title = concat(title, '!') where id = 1";

  Shop shop;

  abstract String start() throws Exception;

  abstract void stop() throws Exception;

  /** Returns what gives the table {@code sale} a trigger that inserts into {@code audit}. */
  abstract List<String> auditTrigger();

  /**
   * Returns what makes the procedure {@code rename_all()}, and whatever else its own tests need.
   */
  abstract List<String> routines();

  @BeforeAll
  void createSchema() throws Exception {
    shop = Shop.on(start());
    shop.script(
        "create table author (id int primary key, name varchar(40))",
        "create table book (id int primary key, author_id int, title varchar(40), foreign key (author_id) references author (id) on delete cascade)",
        "create table review (id int primary key, book_id int, foreign key (book_id) references book (id) on delete set null)",
        "create table stock (shop varchar(10), book_id int, amount int, primary key (shop, book_id))",
        "create table sale (id int primary key)",
        "create table audit (note varchar(10))",
        "create view titles as select id, title from book",
        "create view first_title as select title from titles where id = 1");
    shop.script(Stream.concat(auditTrigger().stream(), routines().stream()).toArray(String[]::new));
  }

  @BeforeEach
  void fillTables() {
    shop.script(
        "delete from review",
        "delete from book",
        "delete from author",
        "delete from stock",
        "delete from sale",
        "delete from audit",
        "insert into author values (1, 'Ann'), (2, 'Bo')",
        "insert into book values (1, 1, 'One'), (2, 2, 'Two')",
        "insert into review values (1, 1)",
        "insert into stock values ('york', 1, 5), ('york', 2, 5), ('bath', 1, 5)");
    shop.core("reports").clear();
    shop.core("pages").clear();
  }

  @AfterAll
  void close() throws Exception {
    if (shop != null) {
      shop.close();
      stop();
    }
  }

  @Test
  void aWriteEvictsTheEntriesOfItsTableAlone() {
    shop.assertFollows(RENAME, BOOKS);
    shop.assertFollows("insert into book values (3, 1, 'Three')", BOOKS);
    shop.assertFollows("delete from book where title = 'Three'", BOOKS);
    shop.assertFollows(
        "update author set name = 'Al'",
        "select a.name from book b join author a on a.id = b.author_id");
    shop.assertSpared("update author set name = 'Cy'", BOOKS);
    shop.assertSpared("update stock set amount = (select count(*) from book)", BOOKS);
    shop.assertSpared("select * from book for update", BOOKS);
  }

  @Test
  void aWriteByKeySparesTheOtherRows() {
    shop.assertSpared(RENAME, BOOK, 2);
    shop.assertSpared(
        () ->
            shop.jdbc.update("update book set title = ? where id = ? and title <> ?", "x", 1L, ""),
        BOOK,
        2);
    shop.assertSpared("insert into book values (3, 1, 'Three')", BOOK, 2);
    shop.assertSpared("delete from book where id in (3, 4)", BOOK, 2);
    shop.assertSpared(
        RENAME,
        "select b.title, a.name from book b left join author a on a.id = b.author_id where b.id = ?",
        2);
    shop.assertFollows(RENAME, BOOK, 1);
    shop.assertFollows(RENAME, "select title from book where id in (?, ?)", 2, 1);
    shop.assertFollows("update book set title = 'All'", BOOK, 2);
    shop.assertFollows("update book set title = 'Either' where id = 1 or id = 2", BOOK, 2);
    shop.assertFollows(
        RENAME, "select (select min(title) from book where id = 1) from book where id = ?", 2);
  }

  @Test
  void aKeyOfSeveralColumnsCountsOnlyAsAWhole() {
    String one = "select amount from stock where book_id = ? and shop = ?";
    shop.assertSpared(
        "update stock set amount = 1 where shop = 'york' and book_id = 2", one, 1, "york");
    shop.assertSpared(
        "update stock set amount = 1 where (shop, book_id) in (('bath', 1))", one, 1, "york");
    shop.assertFollows(
        "update stock set amount = 2 where (shop, book_id) = ('york', 1)", one, 1, "york");
    shop.assertFollows("update stock set amount = 3 where shop = 'york'", one, 1, "york");
  }

  @Test
  void aMissingRowIsNoticedWhenItComes() {
    shop.assertFollows("insert into book values (3, 1, 'Three')", BOOK, 3);
    shop.assertFollows("update book set id = 4 where id = 3", BOOK, 4);
    shop.assertFollows(
        "insert into book values (5, 1, 'Five')", "select count(*) from book where id = ?", 5);
    shop.assertFollows(
        "insert into book values (6, 1, 'Six')", "select title from book where id in (?, ?)", 1, 6);
  }

  @Test
  void viewsAndCascadesAreFollowed() {
    shop.assertFollows(RENAME, "select * from first_title");
    shop.assertSpared("update author set name = 'Al'", "select * from first_title");
    shop.assertSpared(
        "update author set name = 'Al' where id = 1", "select book_id from review where id = ?", 1);
    shop.assertFollows(
        "delete from author where id = 1", "select book_id from review where id = ?", 1);
  }

  @Test
  void triggersAndRoutinesAreFollowed() {
    shop.assertFollows("insert into sale values (1)", "select count(*) from audit");
    shop.assertFollows("call rename_all()", BOOK, 2);
    shop.assertFollows(
        () -> shop.withConnection(connection -> connection.prepareCall(callEscape()).execute()),
        BOOK,
        2);
  }

  String callEscape() {
    return "{call rename_all()}";
  }

  @Test
  void theCatalogueIsReadAgainAfterDdl() {
    shop.script("create view names as select name from author");
    shop.assertFollows("update author set name = 'Al'", "select * from names");
    shop.assertFollows(
        () -> shop.script("drop view names", "create view names as select title from book"),
        "select * from names");
    shop.assertSpared("update author set name = 'Cy'", "select * from names");
    shop.assertFollows(RENAME, "select * from names");
    shop.assertFollows("truncate table stock", "select count(*) from stock");
    shop.script("drop view names");
  }

  @Test
  void aTableThatAnotherProgramHasMadeIsFound() throws SQLException {
    try (Connection outside =
        DriverManager.getConnection(shop.source.unwrap(HikariDataSource.class).getJdbcUrl())) {
      Shop.execute(outside, "create view later as select title from book");
    }
    String query = "select name from author, later where title like 'One_'";
    shop.cached(query);
    shop.assertFollows(RENAME, query);
    shop.assertSpared("update stock set amount = 0", query);
    shop.script("drop view later");
  }

  @Test
  void entriesGoAtTheCommitAndStayAfterARollback() {
    shop.assertSpared(
        () ->
            shop.transaction()
                .executeWithoutResult(
                    status -> {
                      shop.jdbc.execute(RENAME);
                      status.setRollbackOnly();
                    }),
        BOOK,
        1);
    shop.assertFollows(
        () ->
            shop.transaction()
                .executeWithoutResult(
                    status -> {
                      shop.jdbc.execute(RENAME);
                      assertThat(Shop.elsewhere(() -> shop.hits(BOOK, 1))).isTrue();
                    }),
        BOOK,
        1);
  }

  @Test
  void aTransactionSeesItsOwnWritesAndNobodyElseDoes() {
    shop.fill(BOOK, 1);
    shop.fill(BOOK, 2);
    shop.transaction()
        .executeWithoutResult(
            status -> {
              shop.jdbc.execute(RENAME);
              assertThat(shop.cached(BOOK, 1)).isEqualTo("[One!]");
              assertThat(shop.cached(BOOKS)).contains("One!");
              assertThat(shop.hits(BOOK, 2)).isTrue();
              assertThat(Shop.elsewhere(() -> shop.cached(BOOK, 1) + shop.cached(BOOKS)))
                  .doesNotContain("!");
              status.setRollbackOnly();
            });
    assertThat(shop.cached(BOOK, 1) + shop.cached(BOOKS)).doesNotContain("!");
  }

  @Test
  void theSameHoldsForATransactionThatIsNotSprings() {
    shop.fill(BOOK, 1);
    shop.withConnection(
        connection -> {
          connection.setAutoCommit(false);
          Shop.execute(connection, RENAME);
          JdbcTemplate own = new JdbcTemplate(new SingleConnectionDataSource(connection, true));
          assertThat(
                  shop.reports.blocking(
                      BOOK + "[1]", () -> own.queryForObject(BOOK, String.class, 1)))
              .isEqualTo("One!");
          Shop.elsewhere(
              () ->
                  shop.reports.blocking(
                      "handed on", () -> own.queryForObject(BOOK, String.class, 1)));
          connection.rollback();
        });
    assertThat(shop.core("reports").values()).containsExactly("[One]");
  }

  @Test
  void aResultIsAsOldAsItsSnapshot() {
    shop.withConnection(
        connection -> {
          connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
          connection.setAutoCommit(false);
          Shop.execute(connection, BOOKS);
          Shop.elsewhere(() -> shop.jdbc.update(RENAME));
          JdbcTemplate own = new JdbcTemplate(new SingleConnectionDataSource(connection, true));
          assertThat(shop.reports.blocking("old", () -> own.queryForObject(BOOK, String.class, 1)))
              .isEqualTo("One");
          connection.commit();
        });
    assertThat(shop.core("reports").keys()).isEmpty();
  }

  @Test
  void aWriteDuringALoadKeepsItsResultOut() {
    shop.reports.blocking(
        "slow",
        () -> {
          String title = shop.fresh(BOOK, 1);
          Shop.elsewhere(() -> shop.jdbc.update(RENAME));
          return title;
        });
    assertThat(shop.core("reports").keys()).isEmpty();
  }

  @Test
  void everyWayToCommitIsSeen() {
    List<Shop.Work> ways =
        List.of(
            connection -> {
              connection.setAutoCommit(false);
              Shop.execute(connection, RENAME);
              connection.setAutoCommit(true);
            },
            connection -> {
              Shop.execute(connection, "begin", RENAME);
              Shop.elsewhere(() -> shop.cached(BOOK, 1));
              Shop.execute(connection, "commit");
            },
            connection -> {
              connection.setAutoCommit(false);
              Shop.execute(connection, RENAME, "commit");
            },
            connection -> Shop.execute(connection, "update stock set amount = 0; " + RENAME),
            connection -> Shop.execute(connection.createStatement().getConnection(), RENAME));
    for (Shop.Work way : ways) {
      String before = shop.fill(BOOK, 1);
      shop.withConnection(
          connection -> {
            way.run(connection);
            assertThat(Shop.elsewhere(() -> shop.cached(BOOK, 1)))
                .isEqualTo(before.replace("]", "!]"));
          });
    }
  }

  @Test
  void batchesAreSeen() {
    String rename = "update book set title = ? where id = ?";
    shop.assertSpared(
        () -> shop.jdbc.batchUpdate(rename, List.of(new Object[] {"a", 1}, new Object[] {"b", 3})),
        BOOK,
        2);
    shop.assertFollows(
        () -> shop.jdbc.batchUpdate(rename, List.of(new Object[] {"c", 2}, new Object[] {"d", 3})),
        BOOK,
        2);
    shop.assertFollows(() -> shop.jdbc.batchUpdate(RENAME, "update stock set amount = 0"), BOOK, 1);
    List<Object[]> many =
        IntStream.range(0, 1200).mapToObj(i -> new Object[] {"e", 1201 - i}).toList();
    shop.assertFollows(
        () ->
            shop.transaction().executeWithoutResult(status -> shop.jdbc.batchUpdate(rename, many)),
        BOOK,
        2);
  }

  @Test
  void anUpdatableResultIsSeen() {
    shop.assertFollows(
        () ->
            shop.withConnection(
                connection -> {
                  ResultSet rows =
                      connection
                          .createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_UPDATABLE)
                          .executeQuery("select id, title from book where id = 1");
                  rows.next();
                  rows.updateString(2, "New");
                  rows.updateRow();
                }),
        BOOK,
        1);
  }

  @Test
  void aNestedHitPassesItsTablesUp() {
    shop.fill(BOOK, 1);
    Supplier<Object> page =
        () ->
            shop.reports.page(
                1, () -> shop.cached(BOOK, 1) + shop.fresh("select count(*) from audit"));
    assertThat(page.get()).isEqualTo("[One][0]");
    shop.jdbc.execute("update book set title = 'Other' where id = 2");
    assertThat(shop.core("pages").keys()).hasSize(1);
    shop.jdbc.execute(RENAME);
    assertThat(page.get()).isEqualTo("[One!][0]");
  }

  @Test
  void randomTrafficNeverGetsAStaleResult() throws Exception {
    new Traffic(shop, Long.getLong("tables.seed", 1)).run(Integer.getInteger("tables.rounds", 40));
  }
}
