package dev.twoq.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.servers.Postgres;
import dev.twoq.spring.servers.Programs;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.stereotype.Component;
import org.springframework.util.ClassUtils;

/** Holds the README and the docs to the code. */
class ManualTest {
  @EnableCaching
  static class Caching {}

  static List<Page> pages() throws IOException {
    return Page.all();
  }

  @ParameterizedTest
  @MethodSource("pages")
  @Tag("slow")
  void theJavaCompilesItsTestsPassAndTheYamlStarts(Page page, @TempDir Path folder)
      throws IOException {
    List<Class<?>> types = Examples.compile(page.examples("java"), folder);
    ClassLoader usual =
        ClassUtils.overrideThreadContextClassLoader(
            types.isEmpty() ? null : types.get(0).getClassLoader());
    try {
      types.stream()
          .filter(type -> type.getName().endsWith("Test"))
          .forEach(ManualTest::assertPasses);
      List<String> settings = page.examples("yaml");
      boolean annotates = String.join("", page.examples("java")).contains("@Cache");
      for (String yaml :
          settings.isEmpty() && annotates ? List.of("twoq.enabled: true") : settings) {
        assertStarts(yaml, types, page.intendedFindings());
      }
    } finally {
      ClassUtils.overrideThreadContextClassLoader(usual);
    }
  }

  private static void assertPasses(Class<?> test) {
    SummaryGeneratingListener outcome = new SummaryGeneratingListener();
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(DiscoverySelectors.selectClass(test))
                .build(),
            outcome);
    assertThat(outcome.getSummary().getFailures())
        .extracting(TestExecutionSummary.Failure::getException)
        .isEmpty();
    assertThat(outcome.getSummary().getTestsSucceededCount()).isPositive();
  }

  /**
   * The page's beans are made only if a setting names them. A cluster starts without its server.
   */
  private static void assertStarts(String yaml, List<Class<?>> types, List<String> findings)
      throws IOException {
    var source =
        (EnumerablePropertySource<?>)
            new YamlPropertySourceLoader()
                .load("example", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
                .get(0);
    assertThat(new Metadata().properties)
        .containsKeys(
            List.of(source.getPropertyNames()).stream()
                .map(name -> name.startsWith("twoq.") ? "twoq.enabled" : name)
                .toArray(String[]::new));
    int unusedPort = Programs.freePort();

    new ApplicationContextRunner()
        .withClassLoader(Thread.currentThread().getContextClassLoader())
        .withConfiguration(
            AutoConfigurations.of(
                TwoQCacheAutoConfiguration.class, TaskExecutionAutoConfiguration.class))
        .withPropertyValues("twoq.checks=warn")
        .withUserConfiguration(Caching.class)
        .withUserConfiguration(
            types.stream()
                .filter(type -> AnnotatedElementUtils.hasAnnotation(type, Component.class))
                .toArray(Class<?>[]::new))
        .withBean(
            LettuceConnectionFactory.class,
            () -> new LettuceConnectionFactory("127.0.0.1", unusedPort))
        .withBean(DataSource.class, () -> new DriverManagerDataSource(Postgres.urlOf(unusedPort)))
        .withBean(ObservationRegistry.class, ObservationRegistry::create)
        .withInitializer(
            context -> {
              context.getEnvironment().getPropertySources().addLast(source);
              context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor());
            })
        .run(
            context ->
                assertThat(
                        ManagerAccess.registryOf(context.getBean(TwoQCacheManager.class))
                            .findings()
                            .all())
                    .as(yaml)
                    .extracting(finding -> finding.code().id())
                    .isEqualTo(findings));
  }

  @Test
  void everyLinkLeadsSomewhereAndEveryPageIsLinked() throws IOException {
    List<Path> linked = new ArrayList<>(List.of(Page.ROOT.resolve("README.md")));
    List<String> broken = new ArrayList<>();
    for (Page page : pages()) {
      for (String link : page.links()) {
        String[] parts = link.split("#", -1);
        Path target =
            parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]).normalize();
        linked.add(target);
        if (!Files.exists(target)
            || (parts.length > 1 && !new Page(target).anchors().contains(parts[1]))) {
          broken.add(page.file() + ": " + link);
        }
      }
    }
    assertThat(broken).isEmpty();
    assertThat(pages()).extracting(Page::file).isSubsetOf(linked);
  }

  @Test
  void theTablesOfPropertiesAreThoseOfTheIdeMetadata() throws IOException {
    Metadata metadata = new Metadata();
    Path file = Page.ROOT.resolve("docs/reference/properties.md");
    String expected =
        withTable(
            Files.readString(file),
            "twoq.defaults.",
            metadata.table(name -> name.startsWith("twoq.defaults."), "twoq.defaults."));
    expected =
        withTable(
            expected,
            "the rest",
            metadata.table(
                name -> name.matches("twoq\\.(?!defaults|caches).*|management.*twoq\\.(?!cache).*"),
                ""));

    if (Boolean.getBoolean("manual.update")) {
      Files.writeString(file, expected);
    }
    assertThat(file).as("run with -Dmanual.update=true").hasContent(expected);
  }

  private static String withTable(String page, String name, String table) {
    String start = "<!-- table: " + name + " -->\n";
    assertThat(page).contains(start);
    return page.replaceFirst(
        "(?s)" + start + ".*?<!-- end -->",
        Matcher.quoteReplacement(start + "\n" + table + "\n<!-- end -->"));
  }
}
