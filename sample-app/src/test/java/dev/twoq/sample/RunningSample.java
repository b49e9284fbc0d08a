package dev.twoq.sample;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The real application on a free loopback port. */
final class RunningSample implements AutoCloseable {
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  final ConfigurableApplicationContext context;

  RunningSample(String... arguments) {
    Map<String, String> all =
        new LinkedHashMap<>(
            Map.of("server.port", "0", "sample.traffic", "false", "server.shutdown", "immediate"));
    Arrays.stream(arguments)
        .map(argument -> argument.split("=", 2))
        .forEach(pair -> all.put(pair[0], pair[1]));
    context =
        SpringApplication.run(
            SampleApplication.class,
            all.entrySet().stream().map(entry -> "--" + entry).toArray(String[]::new));
  }

  String url(String path) {
    return "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path;
  }

  static HttpResponse<String> request(String method, String url, String body) {
    return HTTP.sendAsync(
            HttpRequest.newBuilder(URI.create(url))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  HttpResponse<String> send(String method, String path, String body) {
    return request(method, url(path), body);
  }

  String text(String path) {
    return send("GET", path, "").body();
  }

  JsonNode json(String path) {
    return JsonMapper.shared().readTree(text(path));
  }

  @Override
  public void close() {
    context.close();
  }
}
