package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.h2.api.Trigger;
import org.junit.jupiter.api.Test;

public class H2TablesTest extends DatabaseContract {
  /** H2's triggers and routines are Java. */
  public static final class Code implements Trigger {
    @Override
    public void fire(Connection connection, Object[] before, Object[] after) throws SQLException {
      Shop.execute(connection, "insert into audit values ('sale')");
    }

    public static int count(Connection connection) throws SQLException {
      try (ResultSet rows =
          connection.createStatement().executeQuery("select count(*) from book")) {
        rows.next();
        return rows.getInt(1);
      }
    }

    public static void rename(Connection connection) throws SQLException {
      Shop.execute(connection, "update book set title = concat(title, '?')");
    }
  }

  @Override
  String start() {
    return Shop.newH2() + ";LOCK_TIMEOUT=20000";
  }

  @Override
  void stop() {}

  @Override
  List<String> auditTrigger() {
    return List.of(
        "create trigger note after insert on sale for each row call '"
            + Code.class.getName()
            + "'");
  }

  @Override
  List<String> routines() {
    return List.of(
        "create alias book_count for '" + Code.class.getName() + ".count'",
        "create alias rename_all for '" + Code.class.getName() + ".rename'");
  }

  @Test
  void theResultOfAFunctionInJavaIsNotStored() {
    shop.cached("select book_count() from author");
    assertThat(shop.core("reports").keys()).isEmpty();
  }

  @Test
  void synonymsAndWritesInsideQueriesAreFollowed() {
    shop.script("create synonym volume for book");
    shop.assertFollows(RENAME, "select title from volume where id = ?", 1);
    shop.assertFollows("update volume set title = 'New' where id = 1", BOOK, 1);
    shop.assertFollows("select * from final table (" + RENAME + ")", BOOK, 1);
    shop.assertFollows("merge into book key (id) values (1, 1, 'Merged')", BOOK, 1);
    shop.script("drop synonym volume");
  }
}
