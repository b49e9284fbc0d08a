package dev.twoq.manual;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The properties that the jars on the class path describe to IDEs. */
final class Metadata {
  final Map<String, JsonNode> properties = new TreeMap<>();

  Metadata() throws IOException {
    for (Resource file :
        new PathMatchingResourcePatternResolver()
            .getResources("classpath*:META-INF/spring-configuration-metadata.json")) {
      try (InputStream in = file.getInputStream()) {
        JsonMapper.shared()
            .readTree(in)
            .path("properties")
            .forEach(property -> properties.put(property.get("name").asString(), property));
      }
    }
  }

  /** Returns a table of the chosen properties, whose names are shown without a prefix. */
  String table(Predicate<String> chosen, String prefix) {
    return properties.keySet().stream()
        .filter(chosen)
        .map(
            name ->
                "| `%s` | %s | %s |\n"
                    .formatted(
                        name.substring(prefix.length()),
                        defaultOf(properties.get(name)),
                        properties.get(name).get("description").asString()))
        .collect(Collectors.joining("", "| Property | Default | Meaning |\n|---|---|---|\n", ""));
  }

  private static String defaultOf(JsonNode property) {
    return property.has("defaultValue") ? "`" + property.get("defaultValue").asString() + "`" : "";
  }
}
