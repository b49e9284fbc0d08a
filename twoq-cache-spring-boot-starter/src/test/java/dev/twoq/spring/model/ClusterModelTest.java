package dev.twoq.spring.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.transaction.TransactionDefinition.ISOLATION_READ_COMMITTED;
import static org.springframework.transaction.TransactionDefinition.ISOLATION_REPEATABLE_READ;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.servers.Postgres;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;

/**
 * The rule of {@link TransactionModelTest} on two instances, from the moment that a write's
 * invalidations have arrived.
 */
@Tag("slow")
class ClusterModelTest {
  private static final long SEED = Long.getLong("model.seed", 1);
  private static final int STEPS = Integer.getInteger("model.steps", 400);

  private static Postgres postgres;

  @EnableTransactionManagement
  static class Transactions {}

  @BeforeAll
  static void startPostgres() throws Exception {
    postgres = new Postgres();
  }

  @AfterAll
  static void stopPostgres() throws IOException {
    if (postgres != null) {
      postgres.close();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "invalidate, twoq.defaults.sync=false",
    "invalidate, twoq.defaults.sync=true",
    "invalidate, twoq.transaction-aware=true",
    "two-level, twoq.defaults.sync=false",
    "two-level, twoq.defaults.sync=true",
    "two-level, twoq.transaction-aware=true"
  })
  void holds(String mode, String property) throws IOException {
    run(mode, property, ISOLATION_READ_COMMITTED);
    run(mode, property, ISOLATION_REPEATABLE_READ);
  }

  @Test
  void failsForACacheThatIsNotClustered() {
    assertThatThrownBy(
            () -> run("invalidate", "twoq.caches.items.clustered=false", ISOLATION_READ_COMMITTED))
        .hasMessageStartingWith("Broken");
  }

  private static void run(String mode, String property, int isolation) throws IOException {
    try (HikariDataSource database = new HikariDataSource();
        Cluster cluster = new Cluster()) {
      database.setJdbcUrl(postgres.url());
      Rows rows = new Rows(database);
      List<Instance> instances = new ArrayList<>();
      for (int i = 0; i < 2; i++) {
        instances.add(
            new Instance(
                cluster
                    .instance(
                        mode,
                        context -> {
                          context.register(Transactions.class, Readers.class, Writers.class);
                          context.registerBean(Rows.class, () -> rows);
                          context.registerBean(
                              DataSourceTransactionManager.class,
                              () -> new DataSourceTransactionManager(database));
                        },
                        property)
                    .context()));
      }
      long seed = SEED * 1000 + (mode + property).hashCode() + isolation;
      try (Model model =
          new Model(seed, rows, instances, isolation, property.contains("aware"), () -> {})) {
        model.deliver = cluster::settle;
        model.run(STEPS);
        assertThat(model.hits).as("hits").isGreaterThan(STEPS / 20);
      }
    }
  }
}
