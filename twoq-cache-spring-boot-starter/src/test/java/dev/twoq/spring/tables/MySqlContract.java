package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.servers.MySql;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** What holds on both MySQL and MariaDB. */
abstract class MySqlContract extends DatabaseContract {
  private MySql server;

  abstract MySql newServer() throws Exception;

  @Override
  String start() throws Exception {
    server = newServer();
    return server.url("root");
  }

  @Override
  void stop() throws IOException {
    server.close();
  }

  @Override
  List<String> auditTrigger() {
    return List.of(
        "create trigger note after insert on sale for each row insert into audit values ('sale')");
  }

  @Override
  List<String> routines() {
    return List.of(
        "create function book_count() returns int reads sql data return (select count(*) from book)",
        "create procedure rename_all() update book set title = concat(title, '?')");
  }

  @Test
  void aTriggerOrFunctionTouchesOnlyWhatItNames() {
    shop.assertSpared("insert into sale values (1)", BOOKS);
    shop.assertSpared("update author set name = 'Al'", "select book_count()");
    shop.assertFollows("insert into book values (3, 1, 'Three')", "select book_count()");
  }

  @Test
  void itsOwnKindsOfWriteAreFollowed() {
    shop.assertFollows(
        "insert into book values (1, 1, 'x') on duplicate key update title = 'Upsert'", BOOK, 1);
    shop.assertFollows(
        "replace stock values ('york', 1, 9)",
        "select amount from stock where shop = 'york' and book_id = 1");
    shop.assertFollows(
        "update author a join book b on a.id = b.author_id set b.title = a.name where a.id = 1",
        BOOK,
        1);
    shop.assertFollows("update titles set title = 'Through' where id = 1", BOOK, 1);
    shop.assertFollows("/*!50000 update book set title = 'Hidden' */", BOOK, 1);
    shop.assertFollows("update book set title = 'It\\'s' where id = 1", BOOK, 1);
    shop.assertFollows(
        "delete b from author a join book b on a.id = b.author_id where a.id = 2", BOOK, 2);
  }

  @Test
  void valuesThatTheServerTakesForEqualAreOneRow() {
    String amount = "select amount from stock where shop = ? and book_id = ?";
    shop.assertFollows(
        "update stock set amount = 1 where shop = 'York' and book_id = 1", amount, "YORK", 1);
    shop.assertFollows(
        "update stock set amount = 2 where shop = 'york' and book_id = 1", amount, "yórk", 1);
    shop.assertFollows(
        "update stock set amount = 3 where shop = 'yórk' and book_id = 1", amount, "york", 1);
    shop.assertFollows(
        "update stock set amount = 4 where shop = 'york' and book_id = 1", amount, 0, 1);
    shop.assertFollows(RENAME, BOOK, "01");
    shop.assertFollows("update book set title = 'All' where id = 9 || 1", BOOK, 2);
  }

  @Test
  void aTableWithoutTransactionsIsEvictedAtOnce() {
    shop.script("create table tally (id int primary key) engine = MyISAM");
    shop.assertFollows(
        () ->
            shop.transaction()
                .executeWithoutResult(
                    status -> {
                      shop.jdbc.execute("insert into tally values (1)");
                      status.setRollbackOnly();
                    }),
        "select * from tally");
  }

  @Test
  void nothingIsStoredFromUncommittedReads() {
    TransactionTemplate dirty = shop.transaction();
    dirty.setIsolationLevel(TransactionDefinition.ISOLATION_READ_UNCOMMITTED);
    dirty.executeWithoutResult(status -> shop.cached(BOOK, 1));
    assertThat(shop.core("reports").keys()).isEmpty();
  }

  @Test
  void aUserWhoMayNotSeeTriggersEvictsEverything() {
    shop.script(
        "create user 'clerk'@'localhost'",
        "grant select, insert, update, delete on shop.* to 'clerk'@'localhost'",
        "create user 'owner'@'localhost'",
        "grant select, insert, update, delete, trigger, show view on shop.* to 'owner'@'localhost'");
    try (Shop clerk = Shop.on(server.url("clerk"));
        Shop owner = Shop.on(server.url("owner"))) {
      clerk.assertFollows("insert into sale values (1)", "select count(*) from audit");
      clerk.assertFollows(RENAME, "select * from first_title");
      owner.assertFollows("insert into sale values (2)", "select count(*) from audit");
      owner.assertSpared("insert into sale values (3)", BOOKS);
    }
  }
}
