package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.Weigher;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cloud.context.environment.EnvironmentChangeEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.stereotype.Service;

/** {@code max-memory}, on a cache and as a budget. */
@ExtendWith(OutputCaptureExtension.class)
class MemoryTest {
  private static final AtomicLong nanos = new AtomicLong();

  @Service
  static class Pages {
    final byte[] templates = new byte[1 << 20];

    @Cacheable("dear")
    public byte[] dear(int id) {
      return after(Duration.ofMillis(50));
    }

    @Cacheable("cheap")
    public byte[] cheap(int id) {
      return after(Duration.ofMillis(1));
    }

    private static byte[] after(Duration time) {
      nanos.addAndGet(time.toNanos());
      return new byte[900];
    }
  }

  private static CacheSnapshot snapshot(ApplicationContext context, String name) {
    return Contexts.core(context, name).snapshot();
  }

  private static ApplicationContextRunner customized(
      ApplicationContextRunner runner, CacheManagerCustomizer<TwoQCacheManager> customizer) {
    return runner.withBean(CacheManagerCustomizer.class, () -> customizer);
  }

  @Test
  void plainAnnotationsShareTheBudgetByWhatTheySaveAndTheMetersShowIt() {
    customized(
            Contexts.with("twoq.max-memory=1MB"),
            manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get)))
        .withBean(Pages.class)
        .run(
            context -> {
              MeterRegistry meters = new SimpleMeterRegistry();
              context.getBean(MeterBinder.class).bindTo(meters);
              Pages pages = context.getBean(Pages.class);
              new Random(1)
                  .ints(10_000, 0, 1500)
                  .forEach(id -> assertThat(pages.cheap(id)).hasSameSizeAs(pages.dear(id)));
              CacheSnapshot dear = snapshot(context, "dear");
              assertThat(dear.share().orElseThrow()).isGreaterThan(0.85);
              assertThat(
                      dear.bytes().orElseThrow() + snapshot(context, "cheap").bytes().orElseThrow())
                  .isBetween(950_000L, 1L << 20);
              assertThat(meters.get("twoq.memory").tag("cache", "dear").gauge().value())
                  .isEqualTo((double) dear.bytes().orElseThrow());
              assertThat(meters.get("twoq.memory.share").tag("cache", "dear").gauge().value())
                  .isEqualTo(dear.share().orElseThrow());
              assertThat(
                      meters
                          .get("twoq.load.mean")
                          .tag("cache", "dear")
                          .timeGauge()
                          .value(TimeUnit.MILLISECONDS))
                  .isBetween(49.9, 50.1);
              assertThat(
                      meters
                              .get("twoq.load.saved")
                              .tag("cache", "dear")
                              .timeGauge()
                              .value(TimeUnit.SECONDS)
                          / (double) dear.stats().hits())
                  .isBetween(0.0499, 0.0501);
            });
  }

  @Test
  void weighingStopsAtBeansAndAtTheContext() {
    Contexts.with("twoq.defaults.max-memory=4MB")
        .run(
            context -> {
              Contexts.cache(context, "a")
                  .put(
                      1,
                      new Object[] {
                        new Pages(),
                        context.getSourceApplicationContext(),
                        context.getBean(TwoQCacheManager.class)
                      });
              assertThat(snapshot(context, "a").weight()).isBetween(50L, 200L);
            });
  }

  @ParameterizedTest
  @CsvSource({
    "256MB,268435456",
    "64 mb,67108864",
    "1.5M,1572864",
    "100KiB,102400",
    "1_000_000,1000000",
    "2Mi,2097152"
  })
  void aSizeIsReadAsPeopleWriteIt(String text, long bytes) {
    Contexts.with("twoq.caches.a.max-memory=" + text)
        .run(context -> assertThat(snapshot(context, "a").capacity()).isEqualTo(bytes));
  }

  @ParameterizedTest
  @CsvSource({"70%, false", "80%, true", "100%, true"})
  void aBudgetThatLeavesLittleOfTheHeapGetsAWarning(
      String share, boolean warns, CapturedOutput output) {
    int before = output.getAll().length();
    Contexts.with("twoq.max-memory=" + share).run(context -> assertThat(context).hasNotFailed());
    assertThat(output.getAll().substring(before).contains("may run out of memory"))
        .isEqualTo(warns);
  }

  @Test
  void aPercentageIsOfTheHeap() {
    Contexts.with("twoq.defaults.max-memory=25%")
        .run(
            context ->
                assertThat(snapshot(context, "a").capacity())
                    .isEqualTo(Runtime.getRuntime().maxMemory() / 4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "twoq.max-memory=101% | twoq.max-memory is '101%', but it must be from 64KB to the size of the heap, which is",
        "twoq.max-memory=900TB | twoq.max-memory is '900TB', but it must be from 64KB",
        "twoq.max-memory=25 | twoq.max-memory is '25', but it must be from 64KB",
        "twoq.max-memory=0.25 | such as 25%, or a size, such as 256MB",
        "twoq.max-memory=1,024MB | such as 25%, or a size",
        "twoq.max-memory=1.024MB | such as 25%, or a size",
        "twoq.max-memory=shared | such as 25%, or a size",
        "twoq.caches.a.max-memory=0% | twoq.caches.a.max-memory is '0%', but it must be from 4KB",
        "twoq.caches.a.max-memory=shared | there is no budget to share. Set twoq.max-memory",
        "twoq.caches.a.max-memory=1MB twoq.caches.a.size=5 | twoq.caches.a.size is set too, and a cache has one bound",
        "twoq.max-memory=1MB twoq.defaults.size=5 | twoq.max-memory is '1MB', but no cache can share it, because twoq.defaults.size gives each a bound",
        "twoq.max-memory=1MB twoq.defaults.max-memory=1MB | because twoq.defaults.max-memory gives",
        "twoq.max-memory=1MB spring.cache.cache-names=a twoq.caches.a.size=5 | because each has a bound of its own",
      })
  void aWrongSettingStopsStartUpWithTheReason(String properties, String message) {
    Contexts.withSources(properties)
        .run(context -> assertThat(context).getFailure().hasMessageContaining(message));
  }

  @Test
  void aSizeInCodeForAllCachesLeavesNoneToShare() {
    customized(
            Contexts.with("twoq.max-memory=1MB"),
            manager -> manager.configureDefaults(cache -> cache.size(5)))
        .run(context -> assertThat(context).getFailure().hasMessageContaining("or a customizer"));
  }

  @Test
  void aCacheSharesUnlessItHasABoundAndCanAskToInSpiteOfTheDefaults() {
    Contexts.with(
            "twoq.max-memory=1MB", "twoq.caches.counted.size=5", "twoq.caches.own.max-memory=2MB")
        .run(
            context -> {
              assertThat(snapshot(context, "made-at-run-time").share()).isPresent();
              assertThat(snapshot(context, "counted").bytes()).isEmpty();
              assertThat(snapshot(context, "own").share()).isEmpty();
            });
    Contexts.with("twoq.max-memory=1MB", "twoq.defaults.size=5", "twoq.caches.a.max-memory=shared")
        .run(
            context -> {
              assertThat(snapshot(context, "a").share()).isPresent();
              assertThat(snapshot(context, "b").capacity()).isEqualTo(5);
            });
  }

  @Test
  void theStartUpLineGivesTheBudgetAndAHigherSourceCanCancelIt(CapturedOutput output) {
    Contexts.with("twoq.max-memory=64MB")
        .run(context -> assertThat(output).contains("provider, with a memory budget of 64MB."));
    Contexts.withSources("twoq.max-memory=64MB", "twoq.max-memory=none twoq.defaults.size=5")
        .run(context -> assertThat(snapshot(context, "a").capacity()).isEqualTo(5));
  }

  @Test
  void aBudgetTakesThePlaceOfCaffeinesMaximum(CapturedOutput output) {
    Contexts.with(
            "twoq.max-memory=1MB", "spring.cache.caffeine.spec=maximumSize=500,expireAfterWrite=1m")
        .run(
            context -> {
              assertThat(snapshot(context, "a").share()).isPresent();
              assertThat(Contexts.ttl(context, "a")).isEqualTo(Duration.ofMinutes(1));
              assertThat(output)
                  .contains("maximumSize in spring.cache.caffeine.spec (twoq.max-memory is '1MB')");
            });
  }

  @Test
  void onlyAWeigherThatIsNamedForBytesGivesThem() {
    Weigher<Object, Object> weigher = (key, value) -> 5000;
    Contexts.with(
            "twoq.max-memory=1MB",
            "twoq.defaults.max-weight=1000000",
            "twoq.defaults.weigher=units",
            "twoq.caches.inherits.max-memory=1MB",
            "twoq.caches.names.max-memory=shared",
            "twoq.caches.names.weigher=units")
        .withBean("units", Weigher.class, () -> weigher)
        .run(
            context -> {
              Contexts.cache(context, "inherits").put(1, 1);
              Contexts.cache(context, "names").put(1, 1);
              assertThat(snapshot(context, "inherits").weight()).isLessThan(200);
              assertThat(snapshot(context, "names").weight()).isBetween(5000L, 5100L);
            });
  }

  @Test
  void aRefreshResizesACacheAndTheBudgetButNotWhoSharesIt(CapturedOutput output) {
    Contexts.withSources(
            "twoq.max-memory=1MB twoq.caches.a.max-memory=1MB twoq.caches.b.max-memory=1MB twoq.caches.c.ttl=1h")
        .run(
            context -> {
              context
                  .getEnvironment()
                  .getPropertySources()
                  .addFirst(
                      Contexts.source(
                          "twoq.max-memory=2MB twoq.caches.a.max-memory=2MB twoq.caches.b.max-memory=shared twoq.caches.c.max-memory=3MB"));
              context.publishEvent(new EnvironmentChangeEvent(Set.of()));
              assertThat(snapshot(context, "a").capacity()).isEqualTo(2 << 20);
              assertThat(snapshot(context, "b").capacity()).isEqualTo(1 << 20);
              assertThat(snapshot(context, "c").share()).isPresent();
              assertThat(output)
                  .contains(
                      "Resized the memory budget to " + (2 << 20),
                      "need a restart: twoq.caches.b.max-memory; twoq.caches.c.max-memory"
                          + System.lineSeparator());
            });
  }
}
