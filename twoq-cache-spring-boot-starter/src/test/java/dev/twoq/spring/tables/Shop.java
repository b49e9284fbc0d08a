package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.registry.ManagerAccess;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An application whose caches track tables, and the questions that the tests ask of it. */
final class Shop implements AutoCloseable {
  static final String[] SETTINGS = {
    "twoq.defaults.ttl=1h",
    "twoq.defaults.track-tables=true",
    "twoq.caches.untracked.track-tables=false"
  };

  final ConfigurableApplicationContext context;
  final DataSource source;
  final JdbcTemplate jdbc;
  final Reports reports;

  @EnableCaching
  @ImportAutoConfiguration({TwoQCacheAutoConfiguration.class, TwoQActuatorAutoConfiguration.class})
  static class Setup {}

  Shop(ConfigurableApplicationContext context) {
    this.context = context;
    source = context.getBean("dataSource", DataSource.class);
    jdbc = new JdbcTemplate(source);
    reports = context.getBean(Reports.class);
  }

  static Shop on(String url, String... properties) {
    return with(context -> addBeans(context, url), properties);
  }

  static Shop with(Consumer<AnnotationConfigApplicationContext> beans, String... properties) {
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    TestPropertyValues.of(SETTINGS).and(properties).applyTo(context);
    beans.accept(context);
    context.register(Setup.class);
    context.refresh();
    return new Shop(context);
  }

  static void addBeans(AnnotationConfigApplicationContext context, String url) {
    addBeans(context, HikariDataSource.class, () -> pool(url));
  }

  static <T extends DataSource> void addBeans(
      AnnotationConfigApplicationContext context, Class<T> type, Supplier<T> source) {
    context.registerBean("dataSource", type, source);
    context.registerBean(
        DataSourceTransactionManager.class,
        () -> new DataSourceTransactionManager(context.getBean("dataSource", DataSource.class)));
    context.register(Reports.class);
  }

  static HikariDataSource pool(String url) {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(url);
    pool.setMaximumPoolSize(6);
    pool.setMinimumIdle(1);
    return pool;
  }

  static String newH2() {
    return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
  }

  /** Runs the statements on one connection, so that the catalogue is read once. */
  void script(String... statements) {
    withConnection(connection -> execute(connection, statements));
  }

  interface Work {
    void run(Connection connection) throws SQLException;
  }

  void withConnection(Work work) {
    try (Connection connection = source.getConnection()) {
      work.run(connection);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  static void execute(Connection connection, String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  TransactionTemplate transaction() {
    return new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
  }

  /** Returns the rows as text. */
  String fresh(String sql, Object... parameters) {
    return jdbc.queryForList(sql, parameters).stream()
        .map(row -> row.values().toString())
        .sorted()
        .collect(Collectors.joining());
  }

  String cached(String sql, Object... parameters) {
    return (String)
        reports.blocking(sql + Arrays.deepToString(parameters), () -> fresh(sql, parameters));
  }

  boolean hits(String sql, Object... parameters) {
    int before = reports.runs();
    cached(sql, parameters);
    return reports.runs() == before;
  }

  /** Caches a query, and returns its result. */
  String fill(String sql, Object... parameters) {
    String result = cached(sql, parameters);
    assertThat(hits(sql, parameters)).as("stored: %s", sql).isTrue();
    return result;
  }

  /** Checks that a query is cached, that a write changes its result, and that the cache follows. */
  void assertFollows(Runnable write, String sql, Object... parameters) {
    String before = fill(sql, parameters);
    write.run();
    assertThat(cached(sql, parameters))
        .as(sql)
        .isEqualTo(fresh(sql, parameters))
        .isNotEqualTo(before);
  }

  void assertFollows(String write, String sql, Object... parameters) {
    assertFollows(() -> jdbc.execute(write), sql, parameters);
  }

  void assertSpared(Runnable write, String sql, Object... parameters) {
    fill(sql, parameters);
    write.run();
    assertThat(hits(sql, parameters)).as("kept: %s", sql).isTrue();
  }

  void assertSpared(String write, String sql, Object... parameters) {
    assertSpared(() -> jdbc.execute(write), sql, parameters);
  }

  TwoQCache<Object, Object> core(String name) {
    return Contexts.core(context, name);
  }

  List<String> findings() {
    return ManagerAccess.registryOf(context.getBean(CacheManager.class)).findings().all().stream()
        .map(Finding::describe)
        .toList();
  }

  static <T> T elsewhere(Supplier<T> code) {
    return CompletableFuture.supplyAsync(code, task -> new Thread(task).start()).join();
  }

  @Override
  public void close() {
    context.close();
  }
}
