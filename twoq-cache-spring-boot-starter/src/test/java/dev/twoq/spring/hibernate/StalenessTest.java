package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.servers.Postgres;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * No read is stale, however the regions lose entries. {@code -Dmodel.seed} and {@code
 * -Dmodel.steps} search further.
 */
class StalenessTest {
  private static final long SEED = Long.getLong("model.seed", 1);
  private static final int STEPS = Integer.getInteger("model.steps", 500);

  @Test
  void onH2() throws Exception {
    run(Application.newDatabase(), "READ_COMMITTED", STEPS);
  }

  @Test
  @Tag("slow")
  void onPostgres() throws Exception {
    try (Postgres postgres = new Postgres()) {
      run(postgres.url(), "READ_COMMITTED", 2 * STEPS);
      run(postgres.url(), "REPEATABLE_READ", 2 * STEPS);
    }
  }

  private static void run(String url, String isolation, int steps) throws Exception {
    try (Application app =
        new Application(
            "pool.jdbc-url=" + url,
            "pool.transaction-isolation=TRANSACTION_" + isolation,
            "twoq.defaults.size=" + (Traffic.ROWS - 2),
            "twoq.caches.notes.ttl=30ms",
            "twoq.caches.marks.time-to-idle=30ms")) {
      Traffic traffic = new Traffic(List.of(app));
      traffic.run(SEED, steps);
      traffic.assertAllCurrent();
      assertThat(app.region("accounts").stats().hits()).isGreaterThan(steps / 10);
      assertThat(app.region("accounts").stats().evictions()).isPositive();
      for (String region : List.of("notes", "marks", "default-query-results-region")) {
        assertThat(app.region(region).stats().hits()).as(region).isPositive();
      }
    }
  }
}
