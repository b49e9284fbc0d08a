package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.cache.TwoQCache;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.aot.AotDetector;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import redis.embedded.RedisServer;
import redis.embedded.core.ExecutableProvider;

/** Two AOT-processed instances on one Redis. The second keeps its CSRF protection. */
class ServiceTest {
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final String JSON = "application/json";

  private static RedisServer redis;
  private static ConfigurableApplicationContext first;
  private static ConfigurableApplicationContext second;

  @BeforeAll
  static void start() throws IOException {
    Awaitility.setDefaultTimeout(Duration.ofMinutes(1));
    assertThat(AotDetector.useGeneratedArtifacts()).isTrue();
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    redis =
        RedisServer.newRedisServer()
            .executableProvider(ExecutableProvider.newExecutableInPath("redis-server"))
            .bind("127.0.0.1")
            .port(port)
            .setting("save \"\"")
            .build();
    redis.start();
    // Built for the other mode: only having one is fixed.
    String mode = "--twoq.cluster.mode=two-level";
    String patience = "--twoq.cluster.timeout=10s";
    String address = "--spring.data.redis.port=" + port;
    first = Service.start(mode, patience, address, "--twoq.caches.products.size=50");
    second = Service.start(mode, patience, address, "--exempt=/nothing");
    await()
        .until(
            () ->
                get(first, "twoq").contains("\"connected\"")
                    && get(second, "twoq").contains("\"connected\""));
  }

  @AfterAll
  static void stop() throws IOException {
    try (var a = first;
        var b = second) {
      // Closes whichever has started.
    } finally {
      redis.stop();
    }
  }

  private static HttpResponse<String> send(
      ApplicationContext instance, String method, String path, String type, String body) {
    String port = instance.getEnvironment().getProperty("local.server.port");
    return HTTP.sendAsync(
            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/actuator/" + path))
                .header(
                    "Authorization",
                    "Basic " + Base64.getEncoder().encodeToString("ops:secret".getBytes(UTF_8)))
                .header("Accept", "*/*")
                .header("Content-Type", type)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  private static String get(ApplicationContext instance, String path) {
    return send(instance, "GET", path, JSON, "").body();
  }

  private static long heldBy(ApplicationContext instance) {
    return ((TwoQCache<?, ?>)
            instance.getBean(CacheManager.class).getCache("products").getNativeCache())
        .size();
  }

  @Test
  void showsTheSettingsOfSpecAndProperties() {
    assertThat(get(first, "twoq/products"))
        .contains("\"size\":50,\"policy\":\"2q\"", "\"ttl\":\"10m\"", "\"clustered\":true");
    assertThat(get(first, "configprops/twoq"))
        .contains(
            "\"com.acme.Book\":{\"enabled\":true,\"size\":500,\"policy\":\"lru\",\"ttl\":\"PT10M\"}",
            "\"mode\":\"TWO_LEVEL\"");
    assertThat(get(first, "health/twoq")).contains("com.acme.Book");
    assertThat(get(first, "metrics/cache.size")).contains("com.acme.Book");
    assertThat(get(first, "twoq/ui/dashboard/")).contains("url=../dashboard");
  }

  @Test
  void anOperatorsTagReachesABeanWhoseProxyWasMadeInTheBuild() {
    Reviews there = second.getBean(Reviews.class);
    assertThat(
            Reviews.class.getResource(
                "/" + there.getClass().getName().replace('.', '/') + ".class"))
        .isNotNull();
    there.of(List.of(1L, 2L));
    assertThat(send(first, "DELETE", "twoq?tag=of1", JSON, "").statusCode()).isEqualTo(204);
    await().until(() -> there.of(List.of(1L, 2L)), Map.of(1L, 2, 2L, 1)::equals);
  }

  @Test
  void anOperatorsEvictionAndThoseOfACacheThatIsOffReachTheOtherInstance() {
    Products there = second.getBean(Products.class);
    List<Integer> before = LongStream.of(7, 8, 9).mapToObj(there::find).toList();
    assertThat(send(first, "DELETE", "twoq/products?key=7", JSON, "").statusCode()).isEqualTo(204);
    await().until(() -> heldBy(second) == 2);
    assertThat(there.find(7)).isNotIn(before);

    assertThat(send(first, "POST", "twoq/products", JSON, "{\"enabled\": false}").statusCode())
        .isEqualTo(200);
    first.getBean(Products.class).update(8);
    await().until(() -> heldBy(second) == 2);
    assertThat(there.find(8)).isNotIn(before);
    assertThat(there.find(9)).isIn(before);
  }

  @Test
  void onlyAnExemptEndpointTakesChangesAndNeverFromAForm() {
    assertThat(send(second, "POST", "twoq/com.acme.Book", JSON, "{\"size\": 5}").statusCode())
        .isEqualTo(401);
    for (String type : List.of("application/x-www-form-urlencoded", "text/plain")) {
      assertThat(send(first, "POST", "twoq/com.acme.Book?size=5", type, "").statusCode())
          .isBetween(400, 499);
    }
    assertThat(List.of(first, second))
        .allMatch(instance -> get(instance, "twoq/com.acme.Book").contains("\"capacity\":500"));
  }

  @Test
  void servesJCachesAnnotations() {
    Products products = first.getBean(Products.class);
    int cached = products.findByJCache(1);
    assertThat(products.findByJCache(1)).isEqualTo(cached);
    products.updateByJCache(1);
    assertThat(products.findByJCache(1)).isNotEqualTo(cached);
  }
}
