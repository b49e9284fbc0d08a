package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.internal.tables.effects.Database;
import dev.twoq.spring.internal.tables.effects.Databases;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.actuate.jdbc.DataSourceHealthIndicator;
import org.springframework.boot.jdbc.metadata.HikariDataSourcePoolMetadata;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** The settings, and what wrapping a {@code DataSource} must not change. */
class WrappingTest {
  private static final String NAME = "select name from item where id = 1";
  private static final String RENAME = "update item set name = concat(name, '!') where id = 1";

  private final String url = Shop.newH2();

  @Test
  void nothingIsWrappedWithoutTheSetting() {
    DataSource own = new DriverManagerDataSource(url);
    Contexts.with("twoq.defaults.track-tables=false")
        .withBean(DataSource.class, () -> own)
        .run(context -> assertThat(context.getBean(DataSource.class)).isSameAs(own));
  }

  @Test
  void itNeedsATtlAndADataSource() {
    Contexts.with("twoq.caches.c.track-tables=true")
        .withBean(DataSource.class, () -> new DriverManagerDataSource(url))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasStackTraceContaining(
                        "twoq.caches.c.track-tables is 'true', but a cache that tracks tables needs a ttl"));
    Contexts.with("twoq.caches.c.track-tables=true", "twoq.caches.c.ttl=1m")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasStackTraceContaining("it needs a DataSource bean"));
  }

  @Test
  void thePoolKeepsItsTypeAndItsFigures() throws SQLException {
    try (Shop shop = Shop.on(url);
        Connection connection = shop.source.getConnection()) {
      HikariDataSource pool = shop.context.getBean(HikariDataSource.class);
      assertThat(new HikariDataSourcePoolMetadata(pool).getActive()).isOne();
      assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isOne();
      assertThat(new DataSourceHealthIndicator(pool).health().getStatus().getCode())
          .isEqualTo("UP");
      assertThat(connection.unwrap(JdbcConnection.class)).isNotNull();
      assertThat(connection.equals(connection.createStatement().getConnection())).isTrue();
    }
  }

  private static void assertTracks(Consumer<AnnotationConfigApplicationContext> beans) {
    try (Shop shop = Shop.with(beans)) {
      TrackedCallsTest.createTables(shop);
      shop.assertFollows(RENAME, NAME);
      shop.assertSpared("update item set name = 'x' where id = 2", NAME);
      shop.assertFollows(
          () ->
              shop.transaction()
                  .executeWithoutResult(
                      status -> {
                        shop.jdbc.execute(RENAME);
                        assertThat(shop.cached(NAME)).isEqualTo("[a!!]");
                        assertThat(Shop.elsewhere(() -> shop.cached(NAME))).isEqualTo("[a!]");
                      }),
          NAME);
    }
  }

  @Test
  void aPoolOfOneConnectionWithoutAutoCommitWorks() {
    try (Shop shop =
        Shop.with(
            context ->
                Shop.addBeans(
                    context,
                    HikariDataSource.class,
                    () -> {
                      HikariDataSource pool = Shop.pool(url);
                      pool.setMaximumPoolSize(1);
                      pool.setAutoCommit(false);
                      return pool;
                    }))) {
      Consumer<String> write =
          sql -> shop.transaction().executeWithoutResult(status -> shop.jdbc.execute(sql));
      write.accept(
          "create table item (id int primary key, name varchar(9)); insert into item values (1, 'a')");
      shop.assertSpared(() -> write.accept("delete from item where id = 2"), NAME);
      shop.assertFollows(() -> write.accept(RENAME), NAME);
    }
  }

  @Test
  void aFinalClassIsWrapped() {
    JdbcDataSource plain = new JdbcDataSource();
    plain.setURL(url);
    assertTracks(context -> Shop.addBeans(context, DataSource.class, () -> plain));
  }

  @Test
  void springsProxiesWorkOverAndUnderOurs() {
    assertTracks(
        context ->
            Shop.addBeans(
                context,
                DataSource.class,
                () ->
                    new LazyConnectionDataSourceProxy(new DriverManagerDataSource(Shop.newH2()))));
    assertTracks(
        context ->
            Shop.addBeans(
                context,
                DataSource.class,
                () ->
                    new TransactionAwareDataSourceProxy(
                        new DriverManagerDataSource(Shop.newH2()))));
    assertTracks(
        context -> {
          context.registerBean("pool", HikariDataSource.class, () -> Shop.pool(url));
          Shop.addBeans(
              context,
              DataSource.class,
              () -> new LazyConnectionDataSourceProxy(context.getBean(HikariDataSource.class)));
        });
  }

  @Test
  void eachTargetOfARoutingSourceHasItsOwnCatalogue() {
    AtomicReference<String> tenant = new AtomicReference<>("a");
    AbstractRoutingDataSource routing =
        new AbstractRoutingDataSource() {
          @Override
          protected Object determineCurrentLookupKey() {
            return tenant.get();
          }
        };
    routing.setTargetDataSources(
        Map.of(
            "a", new DriverManagerDataSource(url), "b", new DriverManagerDataSource(Shop.newH2())));
    try (Shop shop =
        Shop.with(context -> Shop.addBeans(context, DataSource.class, () -> routing))) {
      shop.script("create table shown (name varchar(9))");
      tenant.set("b");
      TrackedCallsTest.createTables(shop);
      shop.script("create view shown as select name from item");
      shop.assertFollows(RENAME, "select * from shown");
    }
  }

  /** Returns a source whose connections answer one method in another way. */
  private DataSource replacing(String method, Function<Connection, Object> answer) {
    return new DelegatingDataSource(new DriverManagerDataSource(url)) {
      @Override
      public Connection getConnection() throws SQLException {
        Connection real = super.getConnection();
        ProxyFactory proxy =
            new ProxyFactory(
                Connection.class,
                (MethodInterceptor)
                    call ->
                        call.getMethod().getName().equals(method)
                            ? answer.apply(real)
                            : call.proceed());
        proxy.setTarget(real);
        return (Connection) proxy.getProxy();
      }
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"getMetaData", "getTransactionIsolation"})
  void aFailureOfOursFailsNoStatementAndLeavesNothingStale(String broken) {
    DataSource source =
        replacing(
            broken,
            real -> {
              throw new IllegalStateException();
            });
    try (Shop shop = Shop.with(context -> Shop.addBeans(context, DataSource.class, () -> source))) {
      TrackedCallsTest.createTables(shop);
      assertThat(shop.cached(NAME)).isEqualTo("[a]");
      shop.transaction().executeWithoutResult(status -> shop.jdbc.execute(RENAME));
      assertThat(shop.cached(NAME)).isEqualTo("[a!]");
    }
  }

  @Test
  void aDriverThatCommitsOnCloseIsSeen() {
    DataSource source =
        replacing(
            "close",
            real -> {
              try (real) {
                real.setAutoCommit(true);
                return null;
              } catch (SQLException e) {
                throw new IllegalStateException(e);
              }
            });
    try (Shop shop = Shop.with(context -> Shop.addBeans(context, DataSource.class, () -> source))) {
      TrackedCallsTest.createTables(shop);
      shop.assertFollows(
          () ->
              shop.withConnection(
                  connection -> {
                    connection.setAutoCommit(false);
                    Shop.execute(connection, RENAME);
                  }),
          NAME);
    }
  }

  @Test
  void anotherProgramsDdlIsNoticedWithinFiveMinutes() throws SQLException {
    AtomicLong nanos = new AtomicLong();
    AtomicInteger evictions = new AtomicInteger();
    try (Connection connection = DriverManager.getConnection(url)) {
      Database database = new Databases(evictions::incrementAndGet, nanos::get).of(connection);
      database.read(connection);
      nanos.addAndGet(TimeUnit.MINUTES.toNanos(6));
      database.read(connection);
      assertThat(evictions).hasValue(0);
      Shop.execute(connection, "create table item (id int)");
      assertThat(database.needsReading()).isFalse();
      nanos.addAndGet(TimeUnit.MINUTES.toNanos(6));
      database.read(connection);
      assertThat(evictions).hasValue(1);
    }
  }
}
