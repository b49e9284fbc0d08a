package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cache.LocalCache;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

@Timeout(60)
@SuppressWarnings({"UnnecessaryStringBuilder", "UnnecessaryLambda"})
class VerifyTest {
  private static final String ALWAYS =
      "twoq.defaults.verify=100% twoq.defaults.verify-limit=1000000 ";

  private final Application app = new Application();
  private final AtomicInteger runs = new AtomicInteger();
  private volatile Supplier<Object> row = () -> "old";
  private final Supplier<Object> source =
      () -> {
        runs.incrementAndGet();
        return row.get();
      };

  @AfterEach
  void stop() {
    app.close();
  }

  private Lookups start(String properties) {
    return app.start(properties.strip(), Lookups.class);
  }

  private JsonNode report() {
    return app.endpoint().at("/caches/c/verify");
  }

  private int count(String result) {
    return report().at("/results/" + result).asInt();
  }

  @ParameterizedTest
  @EnumSource
  void aStaleHitGivesTheFreshResultAndIsCorrected(Lookups.Style style) {
    Lookups methods = start(ALWAYS);
    style.call(methods, 1, source);
    assertThat(style.call(methods, 1, source)).isEqualTo("old");
    assertThat(app.findings()).isEmpty();

    row = () -> "new";
    assertThat(style.call(methods, 1, source)).isEqualTo("new");
    row =
        () -> {
          throw new IllegalStateException();
        };
    assertThat(style.call(methods, 1, source)).as("the hit, since the run fails").isEqualTo("new");

    assertThat(app.findings()).singleElement().asString().startsWith("stale-value");
    assertThat(List.of(count("fresh"), count("stale"), count("unknown"))).containsOnly(1);
    assertThat(app.endpoint().at("/caches/c/stats/hits").asInt()).isEqualTo(3);
    assertThat(app.endpoint().at("/caches/c/stats/misses").asInt()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void aChangedObjectIsTheCallersFault(Lookups.Style style) {
    Lookups methods = start(ALWAYS);
    row = () -> new StringBuilder("password");

    ((StringBuilder) style.call(methods, 1, source)).setLength(0);

    assertThat(style.call(methods, 1, source)).hasToString("password");
    assertThat(app.findings()).singleElement().asString().startsWith("mutated-value");
  }

  @ParameterizedTest
  @EnumSource
  void aMethodWhoseResultVariesKeepsItsEntryAndIsSoonLeftAlone(Lookups.Style style) {
    Lookups methods = start(ALWAYS);
    row = UUID::randomUUID;

    assertThat(Stream.generate(() -> style.call(methods, 1, source)).limit(50).distinct())
        .hasSize(1);

    assertThat(app.findings()).isEmpty();
    assertThat(count("varying")).isEqualTo(5);
  }

  @Test
  void aMethodsSecondCacheIsVerifiedToo() {
    Lookups methods = start("twoq.caches.c.verify=100%");
    methods.plain(1, () -> "old");
    assertThat(methods.inTwoCaches(1, () -> "new")).isEqualTo("new");
  }

  @Test
  void elementsThatShareAKeyAllGetTheFreshResult() {
    Lookups methods = start(ALWAYS);
    methods.plain("a", () -> "old");
    assertThat(methods.eachInAnyCase(List.of("a", "A"), () -> "new"))
        .containsExactly(Map.entry("a", "new"), Map.entry("A", "new"));
  }

  @Test
  void aValueThatWasNotStoredLeavesTheEntrysRecord() {
    Lookups methods = start(ALWAYS);
    StringBuilder cached = (StringBuilder) methods.plain(1, () -> new StringBuilder("password"));
    Cache cache = app.context.getBean(CacheManager.class).getCache("c");
    Stream.of("one", "two", "three").forEach(other -> cache.putIfAbsent(1, other));
    cached.setLength(0);
    methods.plain(1, () -> new StringBuilder("password"));
    assertThat(app.findings()).containsExactly("mutated-value plain");
  }

  private record Report(String text, Instant made, long madeMillis) {}

  @Test
  void theTimeOfTheRunIsNoDifference() {
    Lookups methods = start(ALWAYS);
    methods.plain(1, () -> new Report("text", Instant.EPOCH, System.currentTimeMillis() - 100_000));

    methods.plain(1, () -> new Report("text", Instant.now(), System.currentTimeMillis()));
    assertThat(app.findings()).isEmpty();
    methods.plain(1, () -> new Report("other", Instant.now(), System.currentTimeMillis()));
    assertThat(app.findings()).containsExactly("stale-value plain");
  }

  @Test
  void anArgumentThatTheKeyOmitsIsNamed() {
    Lookups methods = start(ALWAYS);
    methods.greeting(1, "en", () -> "hello ");

    assertThat(methods.greeting(1, "de", () -> "hello ")).isEqualTo("hello de");
    assertThat(methods.greeting(1, "en", () -> "hello ")).isEqualTo("hello en");

    assertThat(app.findings()).containsExactly("argument-not-in-key greeting");
    assertThat(app.messages()).contains("language").doesNotContain("hello");
  }

  @Test
  void anArgumentThatHasMadeNoDifferenceIsNotBlamed() {
    Lookups methods = start(ALWAYS);
    Stream.of("x1", "x2").forEach(requestId -> methods.greeting(1, requestId, () -> "old"));

    methods.greeting(1, "x3", () -> "new");

    assertThat(app.findings()).containsExactly("stale-value greeting");
  }

  @Test
  void twoMethodsOfOneTypeThatDisagreeCollide() {
    Lookups methods = start(ALWAYS);
    methods.plain(1, () -> "name");

    assertThat(methods.sync(1, () -> "e-mail")).isEqualTo("e-mail");
    assertThat(app.findings()).containsExactly("key-collision sync");
  }

  @Test
  void aWriteThatOverlapsIsNoFinding() {
    Lookups methods = start(ALWAYS);
    methods.plain(1, source);

    // It has changed the row, and evicts only when it returns.
    methods.write(
        1,
        () -> {
          row = () -> "second";
          assertThat(CompletableFuture.supplyAsync(() -> methods.plain(1, source)).join())
              .isEqualTo("second");
        });
    methods.plain(1, source);
    // This one begins and ends during the run.
    methods.plain(
        1,
        () -> {
          methods.write(1, () -> {});
          return "third";
        });

    assertThat(count("overlapped")).isEqualTo(2);
    assertThat(app.findings()).isEmpty();
    assertThat(Contexts.core(app.context, "c").size()).isZero();
  }

  @Test
  void aWriteOfAnotherKeyOnlyDelaysTheFinding() {
    Lookups methods = start(ALWAYS);
    methods.plain(1, source);
    row = () -> "new";

    methods.write(2, () -> methods.plain(1, source));

    assertThat(app.findings()).containsExactly("stale-value plain");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTransactionsOwnWriteIsNoFindingAndGoesWithItsRollback(boolean aware) {
    Lookups methods = start(ALWAYS + "twoq.transaction-aware=" + aware);
    methods.plain(1, source);

    new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
        .executeWithoutResult(
            status -> {
              assertThat(methods.plain(1, () -> "uncommitted")).isEqualTo("uncommitted");
              assertThat(Contexts.core(app.context, "c").peek(1)).isNotEqualTo("uncommitted");
              status.setRollbackOnly();
            });

    assertThat(Contexts.core(app.context, "c").size()).isZero();
    assertThat(count("overlapped")).isOne();
    assertThat(app.findings()).isEmpty();
  }

  @Test
  void aNestedCallGoesToTheSourceAndACorrectionHasItsTagsAndItsUnless() {
    Lookups methods = start(ALWAYS);
    Supplier<Object> nested = () -> methods.plain(1, source);
    methods.tagged(1, nested);

    row = () -> "new";
    assertThat(methods.tagged(1, nested)).isEqualTo("new");
    app.context.getBean(TwoQCacheManager.class).evictTag("tag:new");
    assertThat(Contexts.core(app.context, "c").size()).isZero();

    methods.tagged(1, nested);
    row = () -> "uncached";
    assertThat(methods.tagged(1, nested)).isEqualTo("uncached");
    assertThat(Contexts.core(app.context, "c").size()).isZero();
  }

  @Test
  void aCollectionsHitsAreVerifiedBesideItsMissesAndAMatchDoesNotRenewAnEntry() {
    Lookups methods = start(ALWAYS + "twoq.defaults.ttl=10s");
    methods.each(List.of(1, 2), source);
    row = () -> "new";

    assertThat(methods.each(List.of(1, 2, 3), source))
        .isEqualTo(Map.of(1, "new", 2, "new", 3, "new"));
    app.nanos.addAndGet(TimeUnit.SECONDS.toNanos(6));
    methods.each(List.of(1, 2, 3), source);
    app.nanos.addAndGet(TimeUnit.SECONDS.toNanos(6));

    assertThat(List.of(count("stale"), count("fresh"))).containsExactly(2, 3);
    assertThat(Contexts.core(app.context, "c").size()).isZero();
  }

  @Test
  void anEntityIsComparedByContentAndNothingLazyIsLoaded() {
    Lookups methods = start(ALWAYS + "twoq.defaults.ignore-findings=lazy-value");
    try (SessionFactory database = Owner.database()) {
      database.inSession(
          session -> {
            row = () -> session.find(Owner.class, 1L);
            assertThat(((Owner) methods.plain(1, source)).pets).hasSize(1);
          });
      database.getStatistics().clear();
      Runnable hit =
          () ->
              database.inSession(
                  session -> {
                    row = () -> session.find(Owner.class, 1L);
                    methods.plain(1, source);
                    methods.plain(
                        2, () -> Collections.unmodifiableList(session.find(Owner.class, 1L).pets));
                  });

      hit.run();
      assertThat(count("fresh")).isOne();
      database.inTransaction(
          session -> session.createMutationQuery("update Owner set name = 'new'").executeUpdate());
      hit.run();

      assertThat(app.findings()).containsExactly("stale-value plain");
      assertThat(
              database.getStatistics().getCollectionLoadCount()
                  + database.getStatistics().getEntityFetchCount())
          .isZero();
    }
  }

  @Test
  void theRunsAreCappedAtTenASecond() {
    Lookups methods = start("twoq.defaults.verify=100%");
    for (int millis = 0; millis < 10_000; millis++) {
      methods.plain(1, source);
      app.nanos.addAndGet(1_000_000);
    }

    assertThat(runs.get()).isBetween(100, 112);
  }

  /**
   * Fifty keys, each read five times and written 0.05 times a second, at random. Returns the true
   * share of stale hits.
   */
  private double simulate(Application application, String properties) {
    Lookups methods = application.start(properties, Lookups.class);
    Random random = new Random(1);
    int[] versions = new int[50];
    long stale = 0;
    for (int step = 0; step < 200_000; step++) {
      application.nanos.addAndGet(4_000_000);
      if (random.nextInt(100) == 0) {
        versions[random.nextInt(versions.length)]++;
      }
      int key = random.nextInt(versions.length);
      Object held = step == 0 ? null : Contexts.core(application.context, "c").peek(key);
      stale += held != null && !held.equals(versions[key]) ? 1 : 0;
      methods.plain(key, () -> versions[key]);
    }
    return stale / application.endpoint().at("/caches/c/stats/hits").asDouble();
  }

  @Test
  void theReportedShareIsTheTrueOneAndOtherTtlsAreForeseen() {
    double truth = simulate(app, "twoq.defaults.verify=1% twoq.defaults.ttl=8s");

    // The stated error holds 99 times in 100, and half as much again all but always.
    assertThat(report().get("staleRatio").asDouble())
        .isCloseTo(truth, Assertions.within(1.5 * report().get("error").asDouble()));
    assertThat(report().get("error").asDouble()).isLessThan(0.03);
    JsonNode byAge = report().get("byAge");
    assertThat(byAge.get(byAge.size() - 1).get("staleRatio").asDouble())
        .isGreaterThan(byAge.get(3).get("staleRatio").asDouble());
    assertThat(app.meters().get("twoq.verify.stale.ratio").gauge().value())
        .isEqualTo(report().get("staleRatio").asDouble());
    assertThat(report().get("ttls").findValuesAsText("ttl"))
        .containsExactly("2s", "4s", "8s", "16s", "32s");
    for (JsonNode estimate : report().get("ttls")) {
      try (Application other = new Application()) {
        double actual = simulate(other, "twoq.defaults.ttl=" + estimate.get("ttl").asText());
        assertThat(estimate.get("staleRatio").asDouble())
            .isCloseTo(actual, Assertions.within(0.08));
        assertThat(estimate.get("hitRatio").asDouble())
            .isCloseTo(
                other.endpoint().at("/caches/c/stats/hitRatio").asDouble(),
                Assertions.within(0.02));
      }
    }
  }

  static class Remote {
    @Cacheable("c")
    public CompletableFuture<Optional<String>> optional(long id) {
      return CompletableFuture.completedFuture(Optional.of("row"));
    }

    @Cacheable(cacheNames = "c", key = "#id")
    public CompletableFuture<Object> later(int id, Supplier<CompletableFuture<Object>> source) {
      return source.get();
    }
  }

  @Test
  void aFuturesOptionalIsComparedAsItIsStored() {
    Remote methods = app.start(ALWAYS.strip(), Remote.class);
    assertThat(Stream.generate(() -> methods.optional(1).join()).limit(3))
        .containsOnly(Optional.of("row"));
    assertThat(count("fresh")).isEqualTo(2);
  }

  @Test
  void theMethodNeverRunsOnAnotherThreadThanItsCallers() {
    Remote methods = app.start(ALWAYS.strip(), Remote.class);
    List<Thread> threads = new CopyOnWriteArrayList<>();
    for (String value : List.of("old", "old", "new")) {
      CompletableFuture<Object> answer = new CompletableFuture<>();
      CompletableFuture<Object> result =
          methods.later(
              1,
              () -> {
                threads.add(Thread.currentThread());
                return answer;
              });
      CompletableFuture.runAsync(() -> answer.complete(value)).join();
      assertThat(result.join()).isEqualTo(value);
    }
    assertThat(threads).containsOnly(Thread.currentThread());
  }

  @Test
  void aWriteBetweenItsRecordAndItsRemovalIsNoFinding() {
    Lookups methods = start(ALWAYS);
    methods.plain(1, source);
    methods.write(
        2,
        () -> {
          ((LocalCache) Contexts.cache(app.context, "c")).store.recordChange(List.of(1));
          assertThat(methods.plain(1, () -> "new")).isEqualTo("new");
        });
    assertThat(count("overlapped")).isOne();
  }
}
