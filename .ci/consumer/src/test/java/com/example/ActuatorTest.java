package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.context.ApplicationContext;

class ActuatorTest {
  private static HttpResponse<String> send(
      ApplicationContext app, String method, String path, String body) {
    URI uri =
        URI.create(
            "http://127.0.0.1:"
                + app.getEnvironment().getProperty("local.server.port")
                + "/actuator/"
                + path);
    return HttpClient.newHttpClient()
        .sendAsync(
            HttpRequest.newBuilder(uri)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  private static String get(ApplicationContext app, String path) {
    return send(app, "GET", path, "").body();
  }

  @Test
  void showsACacheMadeAtRunTimeAndRefusesWrites() {
    try (var app = Application.start()) {
      Stream.of("a", "a").forEach(app.getBean(Application.class)::call);
      String frequent = "\"frequent\":{\"size\":1,\"target\":7500}";
      assertThat(get(app, "twoq")).contains(frequent, "\"hits\":1", "\"writable\":false");
      assertThat(get(app, "health")).contains(frequent);
      assertThat(get(app, "caches")).contains("numbers");
      assertThat(get(app, "prometheus"))
          .contains(
              "cache_gets_total{cache=\"numbers\",cache_manager=\"cacheManager\",name=\"numbers\",result=\"hit\"} 1");
      assertThat(get(app, "twoq/numbers/advice")).contains("\"ready\":false");
      assertThat(send(app, "GET", "twoq/ui/dashboard", "").headers().firstValue("Content-Type"))
          .get()
          .asString()
          .startsWith("text/html");
      assertThat(
              List.of(
                  send(app, "POST", "twoq/numbers", "{\"size\":5}").statusCode(),
                  send(app, "DELETE", "twoq/numbers", "").statusCode()))
          .containsOnly(405);
    }
  }

  @Test
  void retunesOnceAccessIsGranted() {
    try (var app =
        Application.start(
            "--management.endpoint.twoq.access=unrestricted", "--twoq.caches.numbers.size=9")) {
      assertThat(get(app, "twoq")).contains("\"writable\":true");
      assertThat(send(app, "POST", "twoq/numbers", "{\"size\":5}").body())
          .contains("\"capacity\":5");
      for (String field : List.of("ghostRatio", "misspelt")) {
        HttpResponse<String> refusal =
            send(app, "POST", "twoq/numbers", "{\"size\":7,\"" + field + "\":2}");
        assertThat(refusal.statusCode()).isEqualTo(400);
        assertThat(refusal.body()).contains(field);
      }
      assertThat(get(app, "twoq/numbers")).contains("\"capacity\":5");
      assertThat(send(app, "DELETE", "twoq/numbers", "").statusCode()).isEqualTo(204);
    }
  }
}
