package dev.twoq.spring.internal.actuator;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.util.MimeType;

/** The dashboard's files, and the way to it from the addresses that people try. */
final class Dashboard {
  static final String FOLDER = "ui";

  private static final String PAGE = "dashboard";
  private static final Pattern ASSET = Pattern.compile("[a-z]+\\.(css|js)");

  /**
   * Relative, so that they hold behind any proxy. Actuator does not tell {@code ui/} from {@code
   * ui}, so the former is led by way of {@code ui/ui/dashboard}.
   */
  private static final Map<List<String>, String> DETOURS =
      Map.of(
          List.of(), "ui/dashboard",
          List.of(FOLDER), "ui/dashboard",
          List.of(FOLDER, PAGE), "../dashboard",
          List.of(FOLDER, FOLDER, PAGE), "../dashboard");

  private Dashboard() {}

  static Optional<WebEndpointResponse<Object>> file(String name) {
    if (name.equals(PAGE)) {
      return resource(PAGE + ".html", "html");
    }
    return ASSET.matcher(name).matches()
        ? resource(name, name.endsWith(".css") ? "css" : "javascript")
        : Optional.empty();
  }

  private static Optional<WebEndpointResponse<Object>> resource(String name, String type) {
    Resource file = new ClassPathResource("dashboard/" + name, Dashboard.class);
    return file.exists() ? Optional.of(text(file, type)) : Optional.empty();
  }

  /** An endpoint cannot set a Location header, so this is a page that moves on at once. */
  static Optional<WebEndpointResponse<Object>> detour(List<String> path) {
    String page =
        """
        <!doctype html>
        <meta http-equiv="refresh" content="0; url=%1$s">
        <title>twoq-cache</title>
        <a href="%1$s">The dashboard</a>
        """;
    return Optional.ofNullable(DETOURS.get(path))
        .map(
            target ->
                text(
                    new ByteArrayResource(page.formatted(target).getBytes(StandardCharsets.UTF_8)),
                    "html"));
  }

  private static WebEndpointResponse<Object> text(Resource content, String type) {
    return new WebEndpointResponse<>(content, new MimeType("text", type, StandardCharsets.UTF_8));
  }
}
