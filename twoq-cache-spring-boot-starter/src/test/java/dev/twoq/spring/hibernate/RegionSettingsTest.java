package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.Expiry;
import dev.twoq.spring.hibernate.Entities.Account;
import dev.twoq.spring.hibernate.Entities.Note;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQEndpoint;
import dev.twoq.spring.internal.actuator.TwoQMeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.Map;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;

/** Each region is an ordinary cache. */
@ExtendWith(OutputCaptureExtension.class)
class RegionSettingsTest {
  @EnableCaching
  static class Caching {}

  @Test
  void aRegionHasItsSettingsTheEndpointAndMeters() {
    Expiry<Object, String> forOwnValues = (key, text) -> Duration.ofSeconds(text.length());
    try (Application app =
        new Application(
            context -> {
              context.register(Caching.class);
              context.registerBean("forOwnValues", Expiry.class, () -> forOwnValues);
            },
            "jpa.hibernate.cache.region.factory_class=jcache",
            "twoq.defaults.expiry=forOwnValues",
            "twoq.caches.accounts.expiry=forOwnValues",
            "twoq.caches.accounts.size=50",
            "twoq.caches.accounts.advisor=true",
            "twoq.caches.reports.size=7")) {
      SimpleMeterRegistry meters = new SimpleMeterRegistry();
      app.context.getBean(TwoQMeterBinder.class).bindTo(meters);
      TwoQEndpoint endpoint = new TwoQEndpoint(app.context.getBean(CacheDirectory.class), true);
      app.write(session -> session.persist(Account.of(1)));
      app.write(session -> session.find(Account.class, 1L));
      app.write(
          session ->
              session
                  .createQuery("from Note", Note.class)
                  .setCacheable(true)
                  .setCacheRegion("reports")
                  .list());

      assertThat(((Map<?, ?>) endpoint.caches().get("caches")).keySet().toString())
          .contains("accounts", "reports")
          .doesNotContain(":");
      assertThat(endpoint.cache("accounts").getBody().toString()).contains("capacity=50, size=1");
      assertThat(endpoint.cache("reports").getBody().toString()).contains("capacity=7, size=1");
      assertThat(app.region("accounts").advice()).isPresent();
      assertThat(meters.get("cache.size").tag("cache", "reports").gauges()).hasSize(1);
      assertThat(
              meters
                  .get("cache.gets")
                  .tags("cache", "accounts", "cache.manager", "hibernate", "result", "hit")
                  .functionCounter()
                  .count())
          .isOne();

      app.database.update("update account set amount = 5");
      endpoint.retune("accounts", null, null, null, null, null, "1h", null);
      assertThat(endpoint.part("accounts", "entry", "1").getBody().toString())
          .contains("present=true", "timeLeftSeconds");
      endpoint.evict("accounts", "1");
      assertThat(app.read(session -> session.find(Account.class, 1L)).amount).isEqualTo(5);

      // The application may still have a cache of the same name.
      app.context.getBean(CacheManager.class).getCache("reports").put(1, "text");
      assertThat(meters.get("cache.size").tag("cache", "reports").gauges()).hasSize(2);
    }
  }

  @Test
  void regionsShareTheBudgetAndWeighWhatTheyHoldAlone(CapturedOutput log) {
    try (Application app = new Application("twoq.max-memory=4MB")) {
      app.write(
          session -> {
            for (long id = 0; id < 200; id++) {
              Note note = Note.of(id, null);
              note.text = id < 100 ? null : String.valueOf(id).repeat(1000);
              session.persist(note);
            }
          });
      app.write(session -> findNotes(session, 0));
      long small = app.region("notes").snapshot().weight() / 100;
      app.write(session -> findNotes(session, 100));
      app.write(
          session ->
              session
                  .createQuery("select text from Note where text <> :long", String.class)
                  .setParameter("long", "x".repeat(50_000))
                  .setCacheable(true)
                  .list());

      assertThat(small).isBetween(100L, 200L);
      assertThat(app.region("notes").snapshot().weight()).isBetween(300_000L, 350_000L);
      assertThat(app.region("notes").snapshot().share()).isPresent();
      assertThat(app.region("notes").stats().loadSuccesses()).isEqualTo(200);
      assertThat(app.region("notes").stats().loadTime()).isPositive();
      assertThat(app.region("default-query-results-region").snapshot().weight())
          .isBetween(350_000L, 370_000L);
      assertThat(log)
          .contains("twoq-cache provides the caches of [hibernate], with a memory budget")
          .doesNotContain("org.hibernate.cache.spi", "org.hibernate.sql");
    }
  }

  @Test
  void aClosedSetOfSpringsCachesLeavesRegionsTheirSettingsAndTheBudget() {
    try (Application app =
        new Application(
            context -> context.register(Caching.class),
            "spring.cache.cache-names=products",
            "twoq.max-memory=4MB",
            "twoq.caches.products.size=10",
            "twoq.caches.accounts.size=50")) {
      assertThat(app.context.getBean(CacheManager.class).getCacheNames())
          .containsExactly("products");
      assertThat(app.region("accounts").capacity()).isEqualTo(50);
      assertThat(app.region("notes").snapshot().share()).isPresent();
    }
  }

  @Test
  void aBudgetThatNoRegionSharesStopsTheStart() {
    assertThatThrownBy(
            () -> new Application("twoq.max-memory=4MB", "twoq.defaults.size=10").close())
        .hasStackTraceContaining("no cache can share it");
  }

  @Test
  void besideTheApplicationsOwnManagerTheLogSaysWhyAndWhatToDo(CapturedOutput log) {
    new Application(
            context -> {
              context.register(Caching.class);
              context.registerBean("own", ConcurrentMapCacheManager.class);
            })
        .close();
    assertThat(log).contains("own CacheManager bean 'own'", "TwoQCacheManagerFactory");
  }

  private static void findNotes(Session session, long from) {
    for (long id = from; id < from + 100; id++) {
      session.find(Note.class, id);
    }
  }

  @Test
  void hibernatesOwnSwitchStillWorks() {
    try (Application app = new Application("jpa.hibernate.cache.use_second_level_cache=false")) {
      app.write(session -> session.persist(Account.of(1)));
      assertThat(app.statementsOf(session -> session.find(Account.class, 1L))).isOne();
      assertThat(app.regions().all()).isEmpty();
    }
  }
}
