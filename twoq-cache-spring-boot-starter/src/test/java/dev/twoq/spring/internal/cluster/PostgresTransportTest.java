package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.servers.PgBouncer;
import dev.twoq.spring.servers.Postgres;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.AdditionalAnswers;
import org.mockito.Mockito;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;

/** The contract on a real PostgreSQL, and what only this transport has to see to. */
@ExtendWith(OutputCaptureExtension.class)
class PostgresTransportTest extends TransportContract {
  private static Postgres postgres;

  @BeforeAll
  static void startServer() throws Exception {
    postgres = new Postgres();
  }

  @AfterAll
  static void stopServer() throws IOException {
    if (postgres != null) {
      postgres.close();
    }
  }

  @Override
  int serverPort() {
    return postgres.port;
  }

  /** The pool is as small as can be, in every test. */
  @Override
  void connect(AnnotationConfigApplicationContext context, int port) {
    TestPropertyValues.of("twoq.cluster.transport=postgres").applyTo(context);
    context.registerBean(
        "dataSource",
        HikariDataSource.class,
        () -> {
          HikariDataSource pool = new HikariDataSource();
          pool.setJdbcUrl(Postgres.urlOf(port));
          pool.setMaximumPoolSize(1);
          pool.setAutoCommit(false);
          return pool;
        });
  }

  private static JdbcTemplate direct() {
    return new JdbcTemplate(new DriverManagerDataSource(postgres.url()));
  }

  private static Consumer<AnnotationConfigApplicationContext> ownSource(String url) {
    return context ->
        context.registerBean(
            "twoqDataSource", DataSource.class, () -> new DriverManagerDataSource(url));
  }

  @Test
  void itHoldsOneConnectionCreatesNoTableAndIsNoPartOfATransaction() throws IOException {
    Node a = join();
    Node b = join();
    b.hold(1, 2);
    Cluster.patiently()
        .untilAsserted(
            () ->
                assertThat(
                        direct()
                            .queryForObject(
                                "select count(*) from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()",
                                Integer.class))
                    .isEqualTo(2));

    // The transaction has the pool's only connection, and rolls back.
    new TransactionTemplate(new DataSourceTransactionManager(a.context().getBean(DataSource.class)))
        .executeWithoutResult(
            status -> {
              a.cache().evict(1);
              deliver(a, b);
              assertThat(b.keys()).containsExactly(2);
              status.setRollbackOnly();
            });

    assertThat(direct().queryForList("select * from pg_stat_user_tables")).isEmpty();
  }

  @Test
  void anUnreadableOrLaterFormatIsCountedAndFormatOneStaysReadable() throws IOException {
    Node a = join();
    a.hold(1, 2);
    // Sender 7, cache "c", and the key 1.
    String evictOne =
        "1 0 . "
            + Base64.getEncoder()
                .encodeToString(
                    HexFormat.of()
                        .parseHex(
                            "01" + "0000000000000007" + "000163" + "0001" + "0004" + "69000131"));

    Stream.of("", "1 0 . AAAA", "1 0 . A", "2" + evictOne.substring(1), evictOne)
        .forEach(
            payload -> direct().queryForList("select pg_notify('twoq:application', ?)", payload));

    Cluster.patiently().untilAsserted(() -> assertThat(a.keys()).containsExactly(2));
    assertThat(a.link().count(ClusterSupport.Event.MALFORMED)).isEqualTo(4);
  }

  @Test
  @Tag("slow")
  void itStartsWithoutTheServerAndOutlivesARestart() throws Exception {
    Node b = join();
    postgres.stop();
    Node a;
    try {
      a = start(postgres.port, context -> {});
      b.hold(1);
      a.cache().evict(1);
      Supplier<String> health = a::health;
      Cluster.patiently()
          .untilAsserted(() -> assertThat(health.get()).contains("disconnected", "SQL state 08"));
    } finally {
      postgres.start();
    }

    Cluster.until(() -> a.link().isConnected() && b.link().isConnected() && b.keys().isEmpty());
    deliver(a, b);
  }

  @Test
  @Tag("slow")
  void aPoolerThatSwallowsNotificationsIsReportedWithACureThatWorks(CapturedOutput output)
      throws IOException {
    try (PgBouncer pooler = new PgBouncer(postgres, "transaction")) {
      Node deaf = start(pooler.port, context -> {});
      Node cured = start(pooler.port, ownSource(postgres.url()));

      Cluster.patiently()
          .untilAsserted(
              () ->
                  assertThat(deaf.health())
                      .contains("disconnected", "PgBouncer", "session mode", "twoqDataSource"));
      assertThat(output).containsOnlyOnce("A pooler in transaction mode");
      Cluster.until(cured.link()::isConnected);
      deliver(deaf, cured);
      assertThat(cured.health()).doesNotContain("problem");
    }
  }

  @Test
  @Tag("slow")
  void aPoolerThatIsSwitchedToTransactionModeLaterIsNoticed() throws IOException {
    try (PgBouncer pooler = new PgBouncer(postgres, "session")) {
      Node a = start(pooler.port, context -> {});
      Cluster.until(a.link()::isConnected);

      pooler.reload("transaction");

      Cluster.until(() -> !a.link().isConnected() && a.health().contains("PgBouncer"));
    }
  }

  @Test
  void aPoolOfOneIsLeftAloneAlsoWhenItNamesADataSourceClass() throws IOException {
    HikariDataSource pool = new HikariDataSource();
    pool.setDataSourceClassName("org.postgresql.ds.PGSimpleDataSource");
    pool.addDataSourceProperty("url", postgres.url());
    pool.setMaximumPoolSize(1);
    Node a =
        start(
            postgres.port,
            context -> context.registerBean("twoqDataSource", HikariDataSource.class, () -> pool));

    Cluster.until(a.link()::isConnected);
    assertThat(new JdbcTemplate(pool).queryForObject("select 1", Integer.class)).isOne();
  }

  @Test
  void aPoolThatLogsInByOtherMeansThanItsSettingsLendsTheConnection() throws IOException {
    HikariDataSource pool =
        new HikariDataSource() {
          @Override
          public Connection getConnection() throws SQLException {
            return DriverManager.getConnection(postgres.url());
          }
        };
    pool.setJdbcUrl(postgres.url().replace("user=test", "user=stranger"));
    Node a =
        start(
            postgres.port,
            context -> context.registerBean("twoqDataSource", HikariDataSource.class, () -> pool));

    Cluster.until(a.link()::isConnected);
    deliver(join(), a);
  }

  @Test
  @Tag("slow")
  void aProbeThatIsLateIsNotTakenForAPooler(CapturedOutput output) throws IOException {
    try (Wire slow = new Wire(postgres.port)) {
      AtomicBoolean first = new AtomicBoolean(true);
      // Nothing reaches the first connection from when the second is opened until its next query.
      DataSource source =
          new DelegatingDataSource(new DriverManagerDataSource(postgres.url())) {
            @Override
            public Connection getConnection() throws SQLException {
              if (!first.getAndSet(false)) {
                stall(slow);
                return super.getConnection();
              }
              Connection real = DriverManager.getConnection(Postgres.urlOf(slow.port()));
              Connection lent = Mockito.mock(Connection.class, AdditionalAnswers.delegatesTo(real));
              Mockito.doAnswer(
                      call -> {
                        slow.resume();
                        return real.createStatement();
                      })
                  .when(lent)
                  .createStatement();
              return lent;
            }
          };
      Node a =
          start(
              postgres.port,
              context -> context.registerBean("twoqDataSource", DataSource.class, () -> source));

      Cluster.until(() -> a.link().isConnected() || a.health().contains("PgBouncer"));
      assertThat(output).doesNotContain("PgBouncer");
    }
  }

  private static void stall(Wire wire) throws SQLException {
    try {
      wire.set(Wire.State.STALLED);
    } catch (IOException e) {
      throw new SQLException(e);
    }
  }

  @Test
  @Tag("slow")
  void theLinkComesBackAfterItsBackendIsTerminatedThroughProxiesToo() throws IOException {
    AbstractRoutingDataSource routing =
        new AbstractRoutingDataSource() {
          @Override
          protected Object determineCurrentLookupKey() {
            return "main";
          }
        };
    routing.setTargetDataSources(Map.of("main", new DriverManagerDataSource(postgres.url())));
    routing.afterPropertiesSet();
    Node a =
        start(
            postgres.port,
            context ->
                context.registerBean(
                    "twoqDataSource",
                    DataSource.class,
                    () -> new LazyConnectionDataSourceProxy(routing)));
    Node b = join();
    Cluster.until(a.link()::isConnected);
    a.hold(1);
    b.hold(1);

    direct()
        .queryForList(
            "select pg_terminate_backend(pid) from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()");

    Cluster.until(() -> a.keys().isEmpty() && b.keys().isEmpty());
    deliver(a, b);
    deliver(b, a);
  }

  /** Has each connection wait for a permit, or fail without one. Its close gives that back. */
  private static DataSource limitedBy(Semaphore permits, boolean waits) {
    return new DelegatingDataSource(new DriverManagerDataSource(postgres.url())) {
      @Override
      public Connection getConnection() throws SQLException {
        try {
          if (!permits.tryAcquire(waits ? 1 : 0, TimeUnit.MINUTES)) {
            throw new SQLException("The pool is empty");
          }
        } catch (InterruptedException e) {
          throw new SQLException(e);
        }
        Connection real = super.getConnection();
        Connection lent = Mockito.mock(Connection.class, AdditionalAnswers.delegatesTo(real));
        Mockito.doAnswer(
                call -> {
                  real.close();
                  permits.release();
                  return null;
                })
            .when(lent)
            .close();
        return lent;
      }
    };
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @Tag("slow")
  void anotherKindOfPoolGetsItsOnlyConnectionBackAndHealthSaysWhy(boolean waits)
      throws IOException {
    Semaphore permits = new Semaphore(1);
    Node a =
        start(
            postgres.port,
            context ->
                context.registerBean(
                    "twoqDataSource", DataSource.class, () -> limitedBy(permits, waits)));

    Cluster.until(() -> a.health().contains("Enlarge the pool") && permits.availablePermits() == 1);
  }

  @Test
  @Tag("slow")
  void aConnectThatHangsIsGivenUp() throws IOException {
    CompletableFuture<Boolean> released = new CompletableFuture<>();
    AtomicBoolean first = new AtomicBoolean(true);
    DataSource hangsOnce =
        new DelegatingDataSource(new DriverManagerDataSource(postgres.url())) {
          @Override
          public Connection getConnection() throws SQLException {
            if (first.getAndSet(false)) {
              released.join();
            }
            return super.getConnection();
          }
        };
    Node a =
        start(
            postgres.port,
            context -> context.registerBean("twoqDataSource", DataSource.class, () -> hangsOnce));
    Node b = join();

    Cluster.until(a.link()::isConnected);
    released.complete(true);
    deliver(a, b);
    deliver(b, a);
  }

  @Test
  @Tag("slow")
  void aWriteThatBlocksEndsTheLinkAndALargeBacklogArrivesAfterwards() throws IOException {
    Node a = join("twoq.cluster.timeout=2s");
    Node b = join();
    List<String> keys = IntStream.range(0, 9000).mapToObj(i -> i + "x".repeat(3900)).toList();
    b.hold(keys.get(8999), "kept");

    a.wire().set(Wire.State.STALLED);
    keys.forEach(a.cache()::evict);
    Cluster.until(() -> !a.link().isConnected());
    a.wire().set(Wire.State.WORKING);

    deliver(a, b);
    assertThat(b.keys()).containsExactly("kept");
  }

  @Test
  void aSourceOfOurOwnThatWouldReplaceBootsStopsStartUp() {
    Contexts.with(
            "twoq.cluster.mode=invalidate",
            "twoq.cluster.transport=postgres",
            "spring.datasource.url=" + postgres.url())
        .withBean(
            "twoqDataSource", DataSource.class, () -> new DriverManagerDataSource(postgres.url()))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasStackTraceContaining("defaultCandidate = false"));
  }

  @Test
  void aPoolerInSessionModeWorks() throws IOException {
    try (PgBouncer pooler = new PgBouncer(postgres, "session")) {
      Node a = start(pooler.port, context -> {});
      Node b = join();
      Cluster.until(a.link()::isConnected);
      a.hold(1, 2);

      b.cache().evict(1);
      deliver(b, a);

      assertThat(a.keys()).containsExactly(2);
    }
  }

  @Test
  void twoLevelOrAnotherDatabaseStopsStartUp() {
    assertThatThrownBy(() -> join("twoq.cluster.mode=two-level"))
        .rootCause()
        .hasMessageContainingAll("twoq.cluster.transport", "postgres", "the mode invalidate");
    assertThatThrownBy(() -> start(postgres.port, ownSource("jdbc:h2:mem:")))
        .rootCause()
        .hasMessageContainingAll("twoq.cluster.transport", "leads to H2");
  }

  @Test
  @Tag("slow")
  void itNeedsNoRedisOnTheClassPath() throws Exception {
    Node b = join();
    b.hold(1, 2);
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !entry.matches(".*(redis|lettuce|jedis|spring-data|netty)[^/]*\\.jar"))
            .collect(Collectors.joining(File.pathSeparator));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();

    Process child =
        new ProcessBuilder(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                WithoutRedis.class.getName(),
                postgres.url())
            .redirectErrorStream(true)
            .start();

    String printed = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(child.waitFor()).as(printed).isZero();
    Cluster.patiently().untilAsserted(() -> assertThat(b.keys()).containsExactly(2));
  }

  /** An application with Boot's own {@code DataSource}, which evicts one key. */
  @EnableCaching
  @EnableAutoConfiguration
  static class WithoutRedis {
    public static void main(String[] arguments) {
      assertThat(
              ClassUtils.isPresent(
                  "org.springframework.data.redis.connection.RedisConnection", null))
          .isFalse();
      try (ConfigurableApplicationContext context =
          SpringApplication.run(
              WithoutRedis.class,
              "--spring.main.web-application-type=none",
              "--spring.datasource.url=" + arguments[0],
              "--twoq.cluster.mode=invalidate",
              "--twoq.cluster.timeout=5s",
              "--twoq.cluster.transport=postgres")) {
        Awaitility.await()
            .atMost(1, TimeUnit.MINUTES)
            .until(context.getBean(ClusterSupport.class)::isConnected);
        context.getBean(CacheManager.class).getCache("c").evict(1);
      }
    }
  }
}
