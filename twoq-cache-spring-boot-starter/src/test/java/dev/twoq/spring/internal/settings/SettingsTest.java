package dev.twoq.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Expiry;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.properties.InvalidPropertyException;
import dev.twoq.spring.internal.properties.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.core.env.SystemEnvironmentPropertySource;

@ExtendWith(OutputCaptureExtension.class)
class SettingsTest {
  private static ApplicationContextRunner withVariables(
      ApplicationContextRunner runner, Map<String, Object> variables) {
    return runner.withInitializer(
        context ->
            context
                .getEnvironment()
                .getPropertySources()
                .addFirst(new SystemEnvironmentPropertySource("variables", variables)));
  }

  @Test
  void cachesInheritFieldByField() {
    Contexts.with(
            "twoq.defaults.size=${limit:100}",
            "twoq.defaults.recent-ratio=0.1",
            "twoq.caches.a.ghost-ratio=1",
            "twoq.caches.b.policy=lru",
            "twoq.caches.off.enabled=false")
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").snapshot().queues().values())
                  .extracting(QueueOccupancy::target)
                  .containsExactly(10L, 90L, 100L);
              assertThat(Contexts.core(context, "b").snapshot().queues())
                  .containsExactly(Map.entry("main", new QueueOccupancy(0, 100)));
              Contexts.cache(context, "off").put(1, 1);
              assertThat(Contexts.cache(context, "off").get(1)).isNull();
            });
  }

  @Test
  void everyAwkwardNameGetsItsOwnSettings(CapturedOutput output) throws IOException {
    withVariables(
            Contexts.withYaml(
                """
        twoq:
          caches:
            com.acme.Book: {size: 1}
            "[com.acme.Author]": {size: 2}
            a:b: {size: 3}
            order-lines: {size: 4}
            orderLines: {size: 5}
            userProfiles: {size: 99, policy: lru}
            nothing:
            empty: {}
        """),
            Map.of(
                "TWOQ_CACHES_USERPROFILES_SIZE",
                "6",
                "TWOQ_CACHES_ONLYINENV_SIZE",
                "7",
                "TWOQ_SERVICE_HOST",
                "kubernetes"))
        .run(
            context -> {
              assertThat(context.getBean(CacheManager.class).getCacheNames())
                  .contains("nothing")
                  .doesNotContain("userprofiles", "onlyinenv", "ab");
              assertThat(
                      Stream.of(
                              "com.acme.Book",
                              "com.acme.Author",
                              "a:b",
                              "order-lines",
                              "orderLines",
                              "userProfiles",
                              "onlyInEnv",
                              "nothing",
                              "empty",
                              "ab")
                          .map(name -> Contexts.core(context, name).capacity()))
                  .containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L, 10_000L, 10_000L, 10_000L);
              assertThat(Contexts.core(context, "userProfiles").snapshot().policy())
                  .isEqualTo(EvictionPolicy.LRU);
              assertThat(output).contains("Cache 'ab' does not get the settings of [a:b]");
            });
  }

  @Test
  void aVariableThatFitsTwoCachesOrContradictsTheDefaultsIsRefused() {
    withVariables(
            Contexts.with("twoq.caches.a-b.size=1", "twoq.caches.aB.size=2"),
            Map.of("TWOQ_CACHES_AB_TTL", "1m"))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining("TWOQ_CACHES_AB_TTL is '1m', but it could mean any of"));
    withVariables(
            Contexts.with("twoq.defaults.ttl=1m"), Map.of("TWOQ_CACHES_LATER_REFRESH_AFTER", "2m"))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining("TWOQ_CACHES_LATER_REFRESH_AFTER is '2m'"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      defaults.size=0 | twoq.defaults.size is '0', but it must be at least 1
      caches.a.size=-1 caches.a.enabled=false | twoq.caches.a.size is '-1'
      caches.a.size= | twoq.caches.a.size is '', but it must be a whole number
      caches.a.size=99999999999999999999 | but it must be a whole number below 2^63
      caches.a.recent-ratio=1.5 | twoq.caches.a.recent-ratio is '1.5', but it must be a number from 0 to 1
      defaults.ghost-ratio=NaN | twoq.defaults.ghost-ratio is 'NaN', but it must be a number from 0 to 1
      caches.a.policy=arc | twoq.caches.a.policy is 'arc', but it must be one of 2q, adaptive,
      caches.a.szie=5 | twoq.caches.a.szie is '5', but there is no such setting. Allowed here: advisor,
      default.size=5 | twoq.default.size is '5', but there is no such setting
      cluster.password=hunter2 | twoq.cluster.password is '******', but there is no such setting
      caches.a=5 | written as twoq.caches.<name>.<setting>
      enabled=flase | twoq.enabled is 'flase', but it must be true or false
      cluster.mode=both | twoq.cluster.mode is 'both', but it must be one of none, invalidate, two-level
      defaults.ttl= | To have no value, write none
      defaults.ttl=600 | twoq.defaults.ttl is '600', but a duration needs its unit
      defaults.ttl=-5m | twoq.defaults.ttl is '-5m', but it must be longer than zero
      defaults.refresh-after=8m caches.a.ttl=5m | twoq.defaults.refresh-after is '8m', but it must be shorter than twoq.caches.a.ttl, which is '5m'
      defaults.refresh-after=8m defaults.ttl=5m | twoq.defaults.refresh-after is '8m'
      caches.a.max-weight=1MB | twoq.caches.a.max-weight is '1MB', but there is no weigher
      caches.a.max-weight=5 caches.a.size=5 | twoq.caches.a.size is set too
      caches.a.expiry=missing | twoq.caches.a.expiry is 'missing', but it must name a bean of type dev.twoq.cache.Expiry
      caches.a.policy=lru caches.a.recent-ratio=0.1 | twoq.caches.a.recent-ratio is '0.1', but the policy lru does not use that setting
      caches.a.stale-if-error=1m | nothing expires without one of ttl, time-to-idle, null-ttl and expiry
      caches.a.nullTtl=1m caches.a.null-ttl=2m | sets the same thing
      """)
  void aWrongSettingStopsStartUp(String properties, String message) {
    Contexts.with(
            Arrays.stream(properties.split(" ", -1))
                .map(property -> "twoq." + property)
                .toArray(String[]::new))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .isInstanceOf(InvalidPropertyException.class)
                    .hasMessageContaining(message));
  }

  @Test
  void settingsForACacheOutsideTheClosedSetAreRefused() {
    Contexts.with("spring.cache.cache-names=products", "twoq.caches.prodcts.size=5")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining("allows only [products]"));
  }

  @org.springframework.boot.autoconfigure.ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
  static class Provider {}

  @Test
  void theFaultAppearsInBootsFailureReport(CapturedOutput output) {
    assertThatThrownBy(
        () ->
            new SpringApplicationBuilder(Contexts.Caching.class, Provider.class)
                .web(WebApplicationType.NONE)
                .run("--twoq.defaults.size=0"));
    assertThat(output)
        .contains(
            "APPLICATION FAILED TO START", "twoq.defaults.size is '0', but it must be at least 1");
  }

  @Test
  void beansWeighExpireAndListen() {
    List<String> heard = new ArrayList<>();
    Weigher<Object, String> length = (key, value) -> value.length();
    Expiry<Object, String> onlyShortOnes =
        (key, value) -> value.length() > 3 ? Duration.ZERO : null;
    RemovalListener<Object, String> listener =
        (key, value, cause) -> heard.add(value + " " + cause);
    Contexts.with(
            "twoq.defaults.size=5",
            "twoq.defaults.expiry=lifetimes",
            "twoq.defaults.ttl-jitter=10%",
            "twoq.caches.a.max-weight=1KB",
            "twoq.caches.a.removal-listener=listener",
            "twoq.caches.b.expiry=none")
        .withBean(Weigher.class, () -> length)
        .withBean("lifetimes", Expiry.class, () -> onlyShortOnes)
        .withBean("listener", RemovalListener.class, () -> listener)
        .run(
            context -> {
              Stream.of("a", "b")
                  .forEach(
                      name ->
                          Stream.of("abc", "abcd")
                              .forEach(value -> Contexts.cache(context, name).put(value, value)));
              assertThat(Contexts.core(context, "a").snapshot())
                  .extracting(CacheSnapshot::capacity, CacheSnapshot::weight)
                  .containsExactly(1024L, 3L);
              assertThat(Contexts.core(context, "b").size()).isEqualTo(2);
              assertThat(heard).containsExactly("abcd EXPIRED");
            });
  }

  @Test
  void theIdeMetadataDescribesEverySettingAndPolicy() throws IOException {
    var metadata =
        new ObjectMapper()
            .readTree(
                Path.of("target/classes/META-INF/spring-configuration-metadata.json").toFile());
    List<String> described = new ArrayList<>();
    metadata
        .get("properties")
        .forEach(
            property ->
                described.add(
                    property.has("description") ? property.get("name").asText() : "undescribed"));
    described.removeIf(name -> name.startsWith("management.endpoint."));
    Stream<String> expected =
        Stream.concat(
            Arrays.stream(Setting.values()).map(Setting::globalName),
            Setting.in(Setting.Scope.CACHE).map(setting -> "twoq.caches.*." + setting.key));
    assertThat(described)
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(expected, Stream.of("twoq.caches", "management.health.twoq.enabled"))
                .toList());
    assertThat(metadata.get("hints"))
        .filteredOn(hint -> hint.get("name").asText().endsWith(".policy"))
        .hasSize(2)
        .extracting(hint -> hint.findValuesAsText("value"))
        .containsOnly(Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id).toList());
  }
}
