package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.TwoQCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** The sample's own application.yml, saved as people save it. */
@Tag("slow")
class SavedConfigurationTest {
  private static final String BYTE_ORDER_MARK = Character.toString(0xFEFF);
  private static final List<String> EXPECTED =
      List.of(
          "products 2q 1200 OptionalDouble[0.25] OptionalDouble[0.5] true",
          "products-adaptive adaptive 1200 OptionalDouble[0.01] OptionalDouble[3.0] true",
          "products-lru lru 1200 OptionalDouble.empty OptionalDouble.empty true");

  @TempDir Path folder;

  @EnableCaching
  @org.springframework.boot.autoconfigure.ImportAutoConfiguration(
      dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration.class)
  static class CachingOnly {
    @Bean
    Executor applicationTaskExecutor() {
      return Runnable::run;
    }

    @Bean
    DataSource dataSource() {
      return new DriverManagerDataSource("jdbc:h2:mem:");
    }
  }

  private static String yaml() throws IOException {
    return Files.readString(Path.of("src/main/resources/application.yml"));
  }

  private List<String> settings(String fileName, String content, Map<String, Object> variables)
      throws IOException {
    StandardEnvironment environment = new StandardEnvironment();
    environment
        .getPropertySources()
        .replace(
            "systemEnvironment",
            new SystemEnvironmentPropertySource("systemEnvironment", variables));
    try (var context =
        new SpringApplicationBuilder(CachingOnly.class)
            .web(WebApplicationType.NONE)
            .environment(environment)
            .run(
                "--spring.config.location="
                    + Files.writeString(folder.resolve(fileName), content).toUri())) {
      return ProductService.CACHES.stream()
          .map(
              name -> {
                TwoQCache<?, ?> cache =
                    (TwoQCache<?, ?>)
                        context.getBean(CacheManager.class).getCache(name).getNativeCache();
                CacheSnapshot now = cache.snapshot();
                return name
                    + " "
                    + now.policy().id()
                    + " "
                    + now.capacity()
                    + " "
                    + now.recentRatio()
                    + " "
                    + now.ghostRatio()
                    + " "
                    + cache.advice().isPresent();
              })
          .toList();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "twoq:|twoq:",
        "recent-ratio|recentRatio",
        "ghost-ratio|ghost_ratio",
        "policy: adaptive|policy: ADAPTIVE",
        "policy: 2q|policy: 2Q",
        "size: 1200|size: 1_200",
        "size: 1200|size: \"1_200\"",
        "0.25|25%",
        "0.25|0,25",
        "advisor: true|advisor: yes",
        "ttl: 1h|ttl: PT1H"
      })
  void anotherSpellingGivesTheSameSettings(String from, String to) throws IOException {
    assertThat(yaml()).contains(from);
    assertThat(settings("application.yml", yaml().replace(from, to), Map.of())).isEqualTo(EXPECTED);
  }

  @Test
  void soDoAByteOrderMarkAndCrlf() throws IOException {
    assertThat(
            settings("application.yml", BYTE_ORDER_MARK + yaml().replace("\n", "\r\n"), Map.of()))
        .isEqualTo(EXPECTED);
  }

  @Test
  void soDoesAPropertiesFileWithAByteOrderMark() throws IOException {
    assertThat(
            settings(
                "application.properties",
                BYTE_ORDER_MARK
                    + """
        twoq.defaults.size=1200
        twoq.defaults.advisor=true
        twoq.caches.products-adaptive.policy=adaptive\s
        twoq.caches[products-lru].policy=lru
        """,
                Map.of()))
        .isEqualTo(EXPECTED);
  }

  @Test
  void soDoEnvironmentVariables() throws IOException {
    assertThat(
            settings(
                "application.yml",
                "",
                Map.of(
                    "TWOQ_DEFAULTS_SIZE",
                    "1200",
                    "TWOQ_DEFAULTS_ADVISOR",
                    "true",
                    "TWOQ_CACHES_PRODUCTS_RECENT_RATIO",
                    "0.25",
                    "TWOQ_CACHES_PRODUCTS_ADAPTIVE_POLICY",
                    "ADAPTIVE",
                    "TWOQ_CACHES_PRODUCTSLRU_POLICY",
                    "lru")))
        .isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "size: 1200|size: 1,200|twoq.defaults.size is '1,200'",
        "size: 1200|size: 1.200|twoq.defaults.size is '1.2'",
        "0.25|25|recent-ratio is '25', but it must be a number from 0 to 1",
        "ttl: 1h|ttl: 3600|ttl is '3600', but a duration needs its unit"
      })
  void anAmbiguousSpellingIsRefusedByName(String from, String to, String message) {
    assertThatThrownBy(() -> settings("application.yml", yaml().replace(from, to), Map.of()))
        .rootCause()
        .hasMessageContaining(message);
  }
}
