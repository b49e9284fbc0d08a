package dev.twoq.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.Contexts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.context.ConfigDataApplicationContextInitializer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** How files, profiles and variables override one another. */
@ExtendWith(OutputCaptureExtension.class)
class SourcesTest {
  private static ApplicationContextRunner with(String lower, String higher) {
    Weigher<Object, Object> weigher = (key, value) -> 1;
    return Contexts.withSources(inFull(lower), inFull(higher))
        .withBean("scales", Weigher.class, () -> weigher)
        .withBean("pool", Executor.class, () -> Runnable::run);
  }

  private static String inFull(String settings) {
    return settings.replaceAll("(^| )(?=[a-z-]+=)", "$1twoq.caches.a.");
  }

  private static ApplicationContextRunner withVariables(String variables) {
    return Contexts.with()
        .withInitializer(
            context ->
                context
                    .getEnvironment()
                    .getPropertySources()
                    .addFirst(
                        new SystemEnvironmentPropertySource(
                            "variables", Contexts.source(variables).getSource())));
  }

  @Test
  void aProfileChangesThePolicyOfABaseFileWithARatio(@TempDir Path folder, CapturedOutput output)
      throws IOException {
    Files.writeString(
        folder.resolve("application.yml"), "twoq.caches.a: {size: 8, recent-ratio: 0.5}");
    Files.writeString(folder.resolve("application-batch.yml"), "twoq.caches.a.policy: lru");
    Contexts.with("spring.config.location=" + folder.toUri(), "spring.profiles.active=batch")
        .withInitializer(new ConfigDataApplicationContextInitializer())
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").snapshot().policy())
                  .isEqualTo(EvictionPolicy.LRU);
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(8);
            });
    assertThat(output)
        .contains("Ignored: twoq.caches.a.recent-ratio (twoq.caches.a.policy is 'lru')");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      policy=lru-k k=3 period=9 | policy=2q | k
      ghost-ratio=1 | twoq.defaults.policy=fifo | ghost-ratio
      max-weight=9 weigher=scales | size=5 | weigher
      ttl=1h null-ttl=1m | allow-null-values=false | null-ttl
      null-ttl=1m ttl-jitter=0.1 | allow-null-values=false | ttl-jitter
      ttl=1h null-ttl=10m | ttl=1m | null-ttl
      ttl=1h refresh-after=10m refresh-executor=pool | ttl=10m | refresh-executor
      refresh-after=10m refresh-executor=pool | refresh-after=none | refresh-executor
      ttl=1h stale-if-error=1h | ttl=none | stale-if-error
      twoq.defaults.ttl=1h ttl-jitter=0.1 | twoq.defaults.ttl=none | ttl-jitter
      """)
  void theHigherSourceWinsAndOneSourceMustAgreeWithItself(
      String lower, String higher, String loser, CapturedOutput output) {
    with(lower, higher).run(context -> assertThat(context).hasNotFailed());
    assertThat(output).contains("twoq.caches.a." + loser + " (");
    with(lower, higher + " " + lower.replaceAll("(^|.* )(" + loser + "=\\S+).*", "$2"))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining("twoq.caches.a." + loser + " is '"));
  }

  @ParameterizedTest
  @CsvSource({
    "size=5, max-weight=9, true",
    "max-weight=5, size=9, false",
    "twoq.defaults.size=5, twoq.defaults.max-weight=9, true",
    "size=9, twoq.defaults.max-weight=5, false"
  })
  void aBoundReplacesOneOfTheOtherKind(String lower, String higher, boolean weighted) {
    with(lower, higher)
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(9);
              assertThat(Contexts.core(context, "a").snapshot().weighted()).isEqualTo(weighted);
            });
  }

  @Test
  void aHigherSourceDoesNotUndoATtlByWayOfAnotherSetting() {
    with("ttl=10m", "refresh-after=20m")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining("twoq.caches.a.refresh-after is '20m'"));
  }

  @Test
  void aProfileLeavesTheSecondLevelAndWhatDependsOnIt(CapturedOutput output) {
    with("twoq.cluster.mode=two-level twoq.cluster.load-wait=1s", "twoq.cluster.mode=none")
        .run(
            context ->
                assertThat(context.getBean(TwoQProperties.class).cluster().loadWait()).isNull());
    assertThat(output).contains("twoq.cluster.load-wait (twoq.cluster.mode is 'none')");
  }

  @Test
  void noneCancelsARatio() {
    with("recent-ratio=0.5", "recent-ratio=none")
        .run(
            context ->
                assertThat(Contexts.core(context, "a").snapshot().recentRatio()).hasValue(0.25));
  }

  @Test
  void theSourcesInsideACompositeKeepTheirOrder() {
    CompositePropertySource server = new CompositePropertySource("server");
    server.addPropertySource(Contexts.source(inFull("policy=lru")));
    server.addPropertySource(Contexts.source(inFull("recent-ratio=0.5")));
    Contexts.with()
        .withInitializer(context -> context.getEnvironment().getPropertySources().addFirst(server))
        .run(context -> assertThat(context).hasNotFailed());
  }

  @Test
  void aHigherListOfNamesLeavesAConfiguredCacheOut(CapturedOutput output) {
    with("size=5", "spring.cache.cache-names=b")
        .run(
            context ->
                assertThat(context.getBean(CacheManager.class).getCacheNames())
                    .containsExactly("b"));
    assertThat(output).contains("twoq.caches.a.* (spring.cache.cache-names allows only [b])");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TWOQ",
        "TWOQ_CLUSTER",
        "TWOQ_CLUSTER_REDIS",
        "TWOQ_DEFAULTS",
        "TWOQ_CACHES",
        "TWOQ_CACHES_API"
      })
  void theVariablesOfAKubernetesServiceAreNotSettings(String service, CapturedOutput output) {
    withVariables(
            ("@_SERVICE_HOST=127.0.0.1 @_SERVICE_PORT=6379 @_SERVICE_PORT_HTTP_ALT=80 @_SERVICE_PORT_SYNC=81"
                    + " @_PORT=tcp://127.0.0.1:6379 @_PORT_6379_TCP=tcp://127.0.0.1:6379 @_PORT_6379_TCP_PROTO=tcp"
                    + " @_PORT_6379_TCP_PORT=6379 @_PORT_53_UDP_ADDR=127.0.0.1 TWOQ_CACHES_MY_SERVICE_PORT_SIZE=5")
                .replace("@", service))
        .run(
            context ->
                assertThat(Contexts.core(context, "my-service-port").capacity()).isEqualTo(5));
    assertThat(output).doesNotContain("Ignored");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TWOQ_CLUSTER_MOED",
        "TWOQ_CLUSTER_PORT",
        "TWOQ_DEFAULTS_SZIE",
        "TWOQ_CACHES_SERVICE_SZIE"
      })
  void aMisspeltVariableIsRefused(String name) {
    withVariables(name + "=5")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining(name + " is '5', but there is no such setting"));
  }

  @Test
  void theApplicationsPrefixForVariablesCounts() {
    SpringApplication application =
        new SpringApplication(Contexts.Caching.class, SettingsTest.Provider.class);
    StandardEnvironment environment = new StandardEnvironment();
    String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
    environment
        .getPropertySources()
        .replace(
            name,
            new SystemEnvironmentPropertySource(name, Map.of("SHOP_TWOQ_CACHES_A_SIZE", "5")));
    application.setEnvironment(environment);
    application.setEnvironmentPrefix("shop");
    application.setWebApplicationType(WebApplicationType.NONE);
    try (var context = application.run()) {
      assertThat(Contexts.core(context, "a").capacity()).isEqualTo(5);
    }
  }

  @Test
  void aVariableOutsideTheSectionsIsNamedWithoutItsValue(CapturedOutput output) {
    withVariables("TWOQ_DEFAULT_SIZE=private").run(context -> assertThat(context).hasNotFailed());
    assertThat(output)
        .contains("Ignored: the variable TWOQ_DEFAULT_SIZE")
        .doesNotContain("private");
  }
}
