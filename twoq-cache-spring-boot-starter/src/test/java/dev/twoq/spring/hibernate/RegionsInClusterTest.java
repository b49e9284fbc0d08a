package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.spring.hibernate.Entities.Account;
import dev.twoq.spring.hibernate.Entities.Line;
import dev.twoq.spring.hibernate.Entities.LineId;
import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.servers.Postgres;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.Session;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;

/** Two instances on one database. */
class RegionsInClusterTest {
  private static void overRedis(String mode) throws Exception {
    String database = Application.newDatabase();
    try (Cluster redis = new Cluster()) {
      staysInStep(
          () ->
              new Application(
                  context -> context.register(RedisAutoConfiguration.class),
                  "pool.jdbc-url=" + database,
                  "spring.data.redis.host=127.0.0.1",
                  "spring.data.redis.port=" + redis.direct.getPort(),
                  "twoq.cluster.timeout=10s",
                  "twoq.cluster.mode=" + mode));
      assertThat(redis.keys("*")).allMatch(key -> key.startsWith("twoq:"));
    }
  }

  @Test
  void twoLevelKeepsTheValuesLocal() throws Exception {
    overRedis("two-level");
  }

  @Test
  @Tag("slow")
  void invalidateOverRedis() throws Exception {
    overRedis("invalidate");
  }

  @Test
  @Tag("slow")
  void invalidateOverPostgres() throws Exception {
    try (Postgres postgres = new Postgres()) {
      staysInStep(
          () ->
              new Application(
                  "pool.jdbc-url=" + postgres.url(),
                  "twoq.cluster.timeout=10s",
                  "twoq.cluster.mode=invalidate",
                  "twoq.cluster.transport=postgres"));
    }
  }

  private static void staysInStep(Supplier<Application> instances) throws Exception {
    try (Application a = instances.get();
        Application b = instances.get()) {
      Cluster.until(() -> b.context.getBean(ClusterSupport.class).isConnected());
      aCommitEvictsOnlyItsOwnRow(a, b);
      aWriteOutdatesTheOthersQueries(a, b);
      Traffic traffic = new Traffic(List.of(a, b));
      for (int round = 0; round < 4; round++) {
        traffic.run(round, 40);
        await().atMost(Duration.ofSeconds(30)).untilAsserted(traffic::assertAllCurrent);
      }
      b.write(session -> session.find(Account.class, 0L));
      a.write(
          session ->
              session.createNativeMutationQuery("update account set amount = 99").executeUpdate());
      Cluster.until(() -> b.read(session -> session.find(Account.class, 0L)).amount == 99);
    }
  }

  private static void aWriteOutdatesTheOthersQueries(Application a, Application b) {
    Function<Session, Long> total =
        session ->
            session
                .createQuery("select sum(amount) from Line", Long.class)
                .setCacheable(true)
                .getSingleResult();
    for (Consumer<Session> write :
        List.<Consumer<Session>>of(
            session -> session.find(Line.class, new LineId("b", BigDecimal.ONE)).amount++,
            session ->
                session
                    .createMutationQuery("update Line set amount = amount + 1")
                    .executeUpdate())) {
      Cluster.until(
          () -> b.statementsOf(session -> assertThat(total.apply(session)).isPositive()) == 0);
      long before = b.read(total);
      a.write(write);
      Cluster.until(() -> b.read(total) > before);
    }
  }

  private static void aCommitEvictsOnlyItsOwnRow(Application a, Application b) {
    a.database.update("insert into line (basket, place, amount) values ('a', 1, 0), ('b', 1, 0)");
    LineId changed = new LineId("a", BigDecimal.ONE);
    b.write(session -> session.createQuery("from Line", Line.class).list());
    assertThat(b.region("lines").size()).isEqualTo(2);
    a.write(session -> session.find(Line.class, changed).amount = 5);
    Cluster.until(() -> b.region("lines").size() < 2);
    assertThat(b.region("lines").size()).isOne();
    assertThat(b.read(session -> session.find(Line.class, changed)).amount).isEqualTo(5);
  }
}
