package com.example.surface;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.springframework.context.ApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls an application's actuator, and turns each answer into facts. */
final class Routes {
  /** The fields whose text a client compares. Of all others only the type is a fact. */
  private static final Pattern ENUMERATED =
      Pattern.compile("policies\\[]|status|field|.*cluster\\.(mode|link)");

  private final HttpClient client = HttpClient.newHttpClient();
  private final String base;

  Routes(ApplicationContext application) {
    base = "http://127.0.0.1:" + application.getEnvironment().getProperty("local.server.port");
  }

  HttpResponse<String> send(String method, String path, String body) {
    return client
        .sendAsync(
            HttpRequest.newBuilder(URI.create(base + "/actuator/" + path))
                .timeout(Duration.ofMinutes(1))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  List<String> get(String path) {
    return describe("GET", path, "");
  }

  /** Returns a fact for the route's status and format, then one for each field of its JSON. */
  List<String> describe(String method, String path, String body) {
    HttpResponse<String> response = send(method, path, body);
    String request = (method + " /actuator/" + path + " " + body).strip();
    String type = response.headers().firstValue("Content-Type").orElse("");
    String format = type.contains("json") ? "json" : type.replaceFirst(";.*", "");
    List<String> facts = new ArrayList<>();
    facts.add(("route " + request + " -> " + response.statusCode() + " " + format).strip());
    if (format.equals("json")) {
      addFields(
          "json " + request + " -> ", "", JsonMapper.shared().readTree(response.body()), facts);
    }
    return facts;
  }

  private static void addFields(String prefix, String path, JsonNode node, List<String> facts) {
    if (node.isObject()) {
      for (var field : node.properties()) {
        String name = path.isEmpty() ? field.getKey() : path + "." + field.getKey();
        addFields(prefix, name, field.getValue(), facts);
      }
    } else if (node.isArray()) {
      facts.add(prefix + path + ": array");
      node.forEach(element -> addFields(prefix, path + "[]", element, facts));
    } else if (ENUMERATED.matcher(path).matches()) {
      facts.add(prefix + path + ": " + node);
    } else {
      facts.add(prefix + path + ": " + node.getNodeType().name().toLowerCase(Locale.ROOT));
    }
  }
}
