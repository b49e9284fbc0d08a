package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.tables.effects.Database;
import dev.twoq.spring.internal.tables.effects.Databases;
import dev.twoq.spring.internal.tables.effects.Effects;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.tables.sql.Dialect;
import dev.twoq.spring.internal.tables.sql.SqlReader;
import dev.twoq.spring.internal.tags.TagNames;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** The code that reads SQL, on random and hostile text. {@code -Dtables.seed} searches further. */
class SqlFuzzTest {
  private static final List<String> PIECES =
      List.of(
          ("select from where and or not in = ( ) ( ) , . ; ? ? 1 7 99999999999999999999 'a' ' \" ` $$ $a$ e \\ /* */ -- # // :: "
                  + "item item id id name as join on using set update delete insert into merge replace values with cast int union "
                  + "distinct only table for key do call begin create { } [ ] @ é \n")
              .split(" ", -1));

  private final Random random = new Random(Long.getLong("tables.seed", 1));
  private Connection connection;
  private Database database;

  @BeforeEach
  void start() throws SQLException {
    connection = DriverManager.getConnection("jdbc:h2:mem:");
    Shop.execute(
        connection,
        "create table item (id int primary key, name int)",
        "insert into item select x, mod(x, 3) from system_range(0, 5)");
    database = new Databases(() -> {}, System::nanoTime).of(connection);
    database.read(connection);
  }

  @AfterEach
  void stop() throws SQLException {
    connection.close();
  }

  private List<String> readEveryWay(String sql) {
    for (Dialect dialect : Dialect.values()) {
      SqlReader.statement(sql, dialect);
      SqlReader.body(sql, dialect);
    }
    Effects effects = database.effectsOf(sql);
    Object[] parameters = {null, 1, "a"};
    List<String> tags = new ArrayList<>(effects.readTags(parameters, true, 40));
    effects.addWriteTags(parameters, 40, tags);
    return tags;
  }

  @Test
  void noTextMakesItThrow() {
    List<String> starts =
        List.of(
            "",
            "select * from item where ",
            "update item set name = 1 where ",
            "delete from item ",
            "with ");
    for (int i = 0; i < 20_000; i++) {
      String sql =
          starts.get(random.nextInt(starts.size()))
              + random
                  .ints(random.nextInt(14), 0, PIECES.size())
                  .mapToObj(PIECES::get)
                  .collect(Collectors.joining(random.nextInt(4) == 0 ? "" : " "));
      assertThat(readEveryWay(sql)).as(sql).allMatch(tag -> tag.length() <= TagNames.MAX_LENGTH);
    }
  }

  /** If the time were quadratic, each of these would take many minutes. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "(",
        ")",
        "a.",
        "/*",
        "/**/",
        "$a",
        "$a$ $a$ ",
        "''",
        "a(",
        ", a (",
        "(id = 1 and ",
        "id = 1 and ",
        "update only ",
        "id in (1, ",
        "; ",
        "a b "
      })
  void longRepetitionsAreReadInOnePass(String piece) {
    assertThat(readEveryWay("select * from item where " + piece.repeat(300_000 / piece.length())))
        .contains(TableTags.EVERY);
  }

  private String predicate(int depth) {
    String value = Integer.toString(random.nextInt(6));
    return switch (random.nextInt(depth == 0 ? 6 : 15)) {
      case 0, 1 -> "id = " + value;
      case 2 -> "id in (" + value + ", " + random.nextInt(6) + ")";
      case 3 -> "(name, id) = (1, " + value + ")";
      case 4 -> "name = " + value;
      case 5 ->
          "id = " + value + List.of(" + 1", " is false", " - name", ".0").get(random.nextInt(4));
      case 6, 7, 8 -> predicate(depth - 1) + " and " + predicate(depth - 1);
      case 9 -> predicate(depth - 1) + " or " + predicate(depth - 1);
      case 10 -> "not " + predicate(depth - 1);
      case 11 -> "(" + predicate(depth - 1) + ")" + (random.nextBoolean() ? "" : " is false");
      case 12 -> "case when " + predicate(depth - 1) + " then false else true end";
      case 13 ->
          "(select count(*) > 0 from (values (1, 1), (2, 2)) other (id, name) where "
              + predicate(depth - 1)
              + ")";
      default -> "name between 0 and " + value + " and " + predicate(depth - 1);
    };
  }

  @Test
  void anUpdateNeverChangesARowThatItSpares() throws SQLException {
    int spared = 0;
    for (int i = 0; i < 3000; i++) {
      String where = " where " + predicate(3);
      Set<String> written = new HashSet<>();
      database
          .effectsOf("update item set name = 0" + where)
          .addWriteTags(new Object[0], 40, written);
      List<Integer> matched =
          new JdbcTemplate(new SingleConnectionDataSource(connection, true))
              .queryForList("select id from item" + where, Integer.class);
      for (int id = 0; id < 6; id++) {
        if (Collections.disjoint(
            written,
            database
                .effectsOf("select * from item where id = " + id)
                .readTags(new Object[0], true, 40))) {
          spared++;
          assertThat(matched).as(where).doesNotContain(id);
        }
      }
    }
    assertThat(spared).isGreaterThan(2000);
  }
}
