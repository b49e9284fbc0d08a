package dev.twoq.spring.model;

import java.io.Serializable;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * A table of versions, and the hooks through which other actors get their turn in the middle of a
 * call.
 */
final class Rows {
  static final int COUNT = 3;

  record Row(int id, long version) implements Serializable {}

  volatile Runnable afterRead = () -> {};
  volatile Runnable afterWrite = () -> {};

  /** What the database has told the reader whose turn it is. */
  final Set<Row> answers = ConcurrentHashMap.newKeySet();

  private final JdbcTemplate jdbc;

  Rows(DataSource database) {
    jdbc = new JdbcTemplate(database);
    jdbc.execute("drop table if exists item");
    jdbc.execute("create table item (id int primary key, version bigint)");
    IntStream.range(0, COUNT).forEach(id -> jdbc.update("insert into item values (?, 0)", id));
  }

  /** Reads a row and gives nobody a turn, so any thread may call it. */
  Row select(int id) {
    return new Row(
        id, jdbc.queryForObject("select version from item where id = ?", Long.class, id));
  }

  Row read(int id) {
    Row row = select(id);
    answers.add(row);
    afterRead.run();
    return row;
  }

  Map<Integer, Row> readAll(Collection<Integer> ids) {
    return ids.stream().collect(Collectors.toMap(id -> id, this::read));
  }

  Row write(int id, long version) {
    jdbc.update("update item set version = ? where id = ?", version, id);
    afterWrite.run();
    return new Row(id, version);
  }

  /** Makes the transaction take its snapshot. */
  void touch() {
    jdbc.queryForList("select version from item");
  }
}
