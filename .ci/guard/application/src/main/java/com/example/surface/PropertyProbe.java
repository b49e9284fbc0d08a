package com.example.surface;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.ResourceUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Finds the properties that the metadata names, and those that an application starts with. */
final class PropertyProbe {
  private static final List<String> CACHE_SECTIONS =
      List.of("twoq.defaults.", "twoq.caches.books.");

  private PropertyProbe() {}

  static void addTo(Set<String> facts) throws IOException {
    for (JsonNode property : metadata().path("properties")) {
      // At the level "error" a name is listed only to say that it no longer works.
      if (!property.at("/deprecation/level").asString("").equals("error")) {
        facts.add("metadata " + property.path("name").asString());
      }
    }
    for (String unknown :
        expand(Stream.of("twoq.unknown=1", "twoq.cluster.unknown=1", "unknown=1"))) {
      assertThat(refusal(unknown))
          .as("%s must be refused, or a start does not show that a property is known", unknown)
          .hasValueSatisfying(reason -> assertThat(reason).contains("unknown"));
    }
    String trials = new ClassPathResource("properties.txt").getContentAsString(UTF_8);
    for (String trial : expand(trials.lines().filter(line -> !line.matches("#.*|\\s*")))) {
      refusal(trial)
          .ifPresentOrElse(
              reason -> System.out.println("No start with " + trial + ": " + reason),
              () -> facts.add("property " + trial));
    }
  }

  private static JsonNode metadata() throws IOException {
    var starter = TwoQCacheManager.class.getProtectionDomain().getCodeSource().getLocation();
    try (JarFile jar = new JarFile(ResourceUtils.getFile(starter))) {
      var entry = jar.getEntry("META-INF/spring-configuration-metadata.json");
      assertThat(entry).as("the starter's configuration metadata").isNotNull();
      return JsonMapper.shared().readTree(jar.getInputStream(entry));
    }
  }

  private static List<String> expand(Stream<String> trials) {
    return trials
        .flatMap(
            trial ->
                trial.startsWith("twoq.")
                    ? Stream.of(trial)
                    : CACHE_SECTIONS.stream()
                        .map(section -> section + trial.replace(" ", " " + section)))
        .toList();
  }

  /** Starts an application and makes a cache, and returns the reason if either fails. */
  private static Optional<String> refusal(String trial) {
    Class<?> application = trial.contains("twoq.cluster.mode") ? Clustered.class : Local.class;
    try (var context =
        new SpringApplicationBuilder(Beans.class, application)
            .web(WebApplicationType.NONE)
            .run(Arrays.stream(trial.split(" ")).map("--"::concat).toArray(String[]::new))) {
      context.getBean(TwoQCacheManager.class).getCache("books").put("key", "value");
      return Optional.empty();
    } catch (RuntimeException e) {
      return Optional.of(String.valueOf(NestedExceptionUtils.getMostSpecificCause(e).getMessage()));
    }
  }

  /** Leaves out Boot's other auto-configurations, which would take most of each start. */
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
  static class Local {}

  @ImportAutoConfiguration({TwoQCacheAutoConfiguration.class, DataRedisAutoConfiguration.class})
  static class Clustered {}
}
