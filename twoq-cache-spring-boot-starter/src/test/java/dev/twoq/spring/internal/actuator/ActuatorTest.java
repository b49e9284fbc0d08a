package dev.twoq.spring.internal.actuator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Tuning;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.shop.Orders;
import dev.twoq.spring.shop.TaggedShop;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.actuate.metrics.cache.CacheMetricsRegistrar;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCache;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** The endpoint, health and meters over real HTTP, on a transaction-aware manager. */
@ExtendWith(OutputCaptureExtension.class)
class ActuatorTest {
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static ConfigurableApplicationContext app;

  @EnableAutoConfiguration
  @EnableCaching
  static class Application {
    @Bean
    TaggedShop shop() {
      return new TaggedShop(new Orders());
    }
  }

  @BeforeAll
  static void start() {
    app =
        SpringApplication.run(
            Application.class,
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--management.endpoints.web.exposure.include=*",
            "--management.endpoint.health.show-details=always",
            "--management.health.redis.enabled=false",
            "--management.endpoint.twoq.access=unrestricted",
            "--management.endpoint.configprops.show-values=always",
            "--spring.cache.caffeine.spec=expireAfterWrite=2h",
            "--twoq.caches.com.acme.Book.policy=LRU",
            "--twoq.transaction-aware=true",
            "--twoq.defaults.size=100",
            "--twoq.caches.early.size=4",
            "--twoq.caches.unweighed.enabled=false",
            "--twoq.caches.unweighed.max-weight=1MB",
            "--twoq.caches.dormant.enabled=false",
            "--twoq.caches.dormant.refresh-after=90s",
            "--twoq.caches.dormant.refresh-executor=applicationTaskExecutor",
            "--twoq.caches.a: b.advisor=true");
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  private static HttpResponse<String> send(String method, String path, String body) {
    return HTTP.sendAsync(
            HttpRequest.newBuilder(
                    URI.create(
                        "http://127.0.0.1:"
                            + app.getEnvironment().getProperty("local.server.port")
                            + "/actuator/"
                            + path))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  /** Java's client refuses addresses that curl sends. */
  private static String deleteAsTyped(String path) throws IOException {
    int port = app.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket
          .getOutputStream()
          .write(("DELETE /actuator/" + path + " HTTP/1.0\r\n\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"?key=50%", "?key=10%off", "?=7", ";key=7", "?cacheName=typed"})
  void anEvictionThatIsNotUnderstoodClearsNothing(String rest) throws IOException {
    Contexts.cache(app, "typed").put("other", 1);
    assertThat(deleteAsTyped("twoq/typed" + rest)).startsWith("HTTP/1.1 400");
    assertThat(Contexts.cache(app, "typed").get("other")).isNotNull();
    assertThat(send("POST", "twoq/typed", "{\"name\": \"other\", \"enabled\": false}").statusCode())
        .isEqualTo(400);
  }

  private static String text(String path) {
    return send("GET", path, "").body();
  }

  private static JsonNode json(String path) throws IOException {
    return new ObjectMapper().readTree(text(path));
  }

  @Test
  void showsOccupancyEverywhereAndNoKeyOrValue() throws IOException {
    Cache cache = Contexts.cache(app, "early");
    Stream.of(1, 1, 2, 3, 4, 5).forEach(key -> cache.get("secret" + key, () -> "secret"));
    JsonNode expected =
        new ObjectMapper()
            .readTree(
                """
        {"policy": "2q", "capacity": 4, "size": 4, "recentRatio": 0.25, "ghostRatio": 0.5, "enabled": true,
         "settings": {"enabled": true, "size": 4, "policy": "2q", "allowNullValues": true, "ttl": "2h", "advisor": false, "sync": false, "clustered": false},
         "queues": {"recent": {"size": 3, "target": 1}, "frequent": {"size": 1, "target": 3}, "ghost": {"size": 1, "target": 2}},
         "stats": {"hits": 1, "misses": 5, "hitRatio": 0.16666666666666666, "puts": 5, "evictions": 1, "promotions": 1, "ghostHits": 0,
                   "expirations": 0, "loadSuccesses": 5, "loadFailures": 0, "loadTimeouts": 0, "staleServed": 0}}""");
    double mean = (double) Contexts.core(app, "early").stats().loadTime().toNanos() / 1e9 / 5;
    ((ObjectNode) expected.get("stats")).put("meanLoadSeconds", mean).put("savedLoadSeconds", mean);
    assertThat(json("twoq/early")).isEqualTo(expected).isEqualTo(json("twoq").at("/caches/early"));
    assertThat(json("health").at("/components/twoq/status").asText()).isEqualTo("UP");
    assertThat(json("health").at("/components/twoq/details/caches/early/queues"))
        .isEqualTo(expected.get("queues"));
    assertThat(json("metrics/twoq.loads?tag=cache:early").at("/measurements/0/value").asInt())
        .isEqualTo(5);
    assertThat(json("caches/early").get("cacheManager").asText()).isEqualTo("cacheManager");
    assertThat(text("twoq") + text("health") + text("prometheus")).doesNotContain("secret");
  }

  @Test
  void cachesOfStartUpOfRunTimeAndOfCaffeineShareOnePrometheusRegistry() {
    Contexts.cache(app, "late").get(1);
    app.getBean(CacheMetricsRegistrar.class)
        .bindCacheToRegistry(
            new CaffeineCache("peer", Caffeine.newBuilder().recordStats().build()),
            io.micrometer.core.instrument.Tag.of("cache.manager", "other"));
    String scrape = text("prometheus");
    Stream.of("early", "late", "peer")
        .forEach(
            name ->
                assertThat(
                        scrape
                            .lines()
                            .filter(
                                line -> line.startsWith("cache_gets_total{cache=\"" + name + "\"")))
                    .as(name)
                    .hasSize(2));
    assertThat(scrape)
        .contains(
            "cache_gets_total{cache=\"late\",cache_manager=\"cacheManager\",name=\"late\",result=\"miss\"} 1.0",
            "twoq_queue_target{cache=\"late\",cache_manager=\"cacheManager\",name=\"late\",queue=\"ghost\"} 50.0");
  }

  @Test
  void configpropsShowsTheSettingsUnderTheExactNames() throws IOException {
    JsonNode shown = json("configprops/twoq").findValue("properties");
    assertThat(shown.get("transactionAware").asBoolean()).isTrue();
    assertThat(shown.at("/cluster/timeout").asText()).isEqualTo("PT1S");
    assertThat(shown.at("/defaults/size").asInt()).isEqualTo(100);
    assertThat(shown.at("/caches/com.acme.Book"))
        .hasToString("{\"enabled\":true,\"size\":100,\"policy\":\"lru\",\"ttl\":\"PT2H\"}");
    assertThat(shown.at("/caches/a: b/advisor").asBoolean()).isTrue();
  }

  @Test
  void anUnknownNameGives404AndCreatesNothing() {
    assertThat(
            Stream.of(
                    send("GET", "twoq/nope", ""),
                    send("GET", "twoq/nope/advice", ""),
                    send("GET", "twoq/early/nope", ""),
                    send("GET", "twoq/early/dashboard", ""),
                    send("GET", "twoq/ui/a/b", ""),
                    send("GET", "twoq/ui/TwoQEndpoint.class", ""),
                    send("POST", "twoq/nope", "{\"size\": 5}"),
                    send("DELETE", "twoq/nope", ""))
                .map(HttpResponse::statusCode))
        .containsOnly(404);
    assertThat(app.getBean(CacheManager.class).getCacheNames()).doesNotContain("nope", "ui");
  }

  @Test
  void retunesAndClearsALiveCacheAndItsMetersFollow(CapturedOutput output) throws IOException {
    IntStream.range(0, 100).forEach(key -> Contexts.cache(app, "live").put(key, key));
    assertThat(send("POST", "twoq/live", "{\"size\": 10, \"policy\": \"SLRU\"}").body())
        .contains("\"policy\":\"slru\",\"capacity\":10,\"size\":10");
    assertThat(output)
        .contains("Retuned cache 'live' to {size=10, policy=slru} until restart; evicted 90");
    assertThat(json("metrics/twoq.queue.size?tag=cache:live").get("availableTags").toString())
        .contains("probation")
        .doesNotContain("recent");
    assertThat(send("DELETE", "twoq/live", "").statusCode()).isEqualTo(204);
    assertThat(json("twoq/live").at("/size").asInt()).isZero();
    assertThat(json("twoq/live").at("/stats/puts").asInt()).isEqualTo(100);

    Contexts.core(app, "live").retune(Tuning.keep().withPolicy(EvictionPolicy.LRU));
    assertThat(send("GET", "prometheus", "").statusCode()).isEqualTo(200);
    assertThat(text("prometheus"))
        .contains("name=\"live\",queue=\"main\"")
        .doesNotContain("name=\"live\",queue=\"probation\"");
  }

  @Test
  void switchesACacheOnAndOff(CapturedOutput output) throws IOException {
    Cache cache = Contexts.cache(app, "dormant");
    assertThat(json("twoq").at("/caches/dormant/settings").toString())
        .contains(
            "\"enabled\":false",
            "\"refreshAfter\":\"90s\"",
            "\"refreshExecutor\":\"applicationTaskExecutor\"");
    assertThat(send("POST", "twoq/dormant", "{\"enabled\": true, \"size\": 7}").body())
        .contains("\"settings\":{\"enabled\":true,\"size\":7,");
    cache.put(1, "kept");
    assertThat(cache.get(1, String.class)).isEqualTo("kept");

    assertThat(send("POST", "twoq/dormant", "{\"enabled\": false}").statusCode()).isEqualTo(200);
    cache.put(2, "dropped");
    assertThat(Stream.of(1, 2).map(cache::get)).containsOnlyNulls();
    assertThat(json("health").at("/components/twoq/details/caches/dormant/enabled"))
        .hasToString("false");
    assertThat(json("metrics/twoq.enabled?tag=cache:dormant").at("/measurements/0/value"))
        .hasToString("0.0");
    assertThat(output).contains("Switched cache 'dormant' on", "Switched cache 'dormant' off");
  }

  @Test
  void aCacheThatLacksWhatItNeedsStaysOff() throws IOException {
    JsonNode before = json("twoq/unweighed");
    HttpResponse<String> response =
        send("POST", "twoq/unweighed", "{\"enabled\": true, \"size\": 7}");
    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body())
        .contains("needs a restart", "twoq.caches.unweighed.max-weight is '1MB'");
    assertThat(json("twoq/unweighed")).isEqualTo(before);
  }

  @Test
  void evictsOneKeyInEveryFormThatIsWrittenLikeIt(CapturedOutput output) {
    UUID id = new UUID(-1, 7);
    Cache cache = Contexts.cache(app, "keyed");
    Stream.of(7, 7L, "7", (short) 7, BigInteger.valueOf(7), 1.5, id, "secret a/b,ü", 8, 9, "07")
        .forEach(key -> cache.put(key, 1));
    for (String key :
        List.of("7", "1.5", "09", id.toString().toUpperCase(Locale.ROOT), "secret a/b,ü")) {
      assertThat(send("DELETE", "twoq/keyed?key=" + URLEncoder.encode(key, UTF_8), "").statusCode())
          .isEqualTo(204);
    }
    assertThat(Contexts.core(app, "keyed").keys()).containsExactlyInAnyOrder(8, 9, "07");
    assertThat(output).contains("Evicted a key from cache 'keyed'").doesNotContain("secret");
  }

  @ParameterizedTest
  @CsvSource({
    "id=7, id",
    "name=guarded, name",
    "Key=7, Key",
    "key=7&all=true, all",
    "key=, key",
    "key, key",
    "key=7&kye=8, kye"
  })
  void anEvictionWithAWrongParameterRemovesNothing(String query, String field) throws IOException {
    Contexts.cache(app, "guarded").put(7, 7);
    HttpResponse<String> response = send("DELETE", "twoq/guarded?" + query, "");
    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(new ObjectMapper().readTree(response.body()).get("field").asText()).isEqualTo(field);
    assertThat(Contexts.core(app, "guarded").size()).isOne();
  }

  @Test
  void evictsATagAndShowsItNowhere(CapturedOutput output) throws IOException {
    TaggedShop shop = app.getBean(TaggedShop.class);
    shop.anything("gone", "secret/é 1");
    shop.anything("kept", "secret");
    for (String wrong :
        List.of(
            "",
            "?tag",
            "?tag=",
            "?tag=secret&tag=b",
            "?tag=secret&key=1",
            "?tag=50%",
            "?tag=" + "secret".repeat(50))) {
      assertThat(deleteAsTyped("twoq" + wrong)).as(wrong).startsWith("HTTP/1.1 400");
    }
    assertThat(
            send("DELETE", "twoq?tag=" + URLEncoder.encode("secret/é 1", UTF_8), "").statusCode())
        .isEqualTo(204);
    assertThat(Contexts.core(app, "other").keys()).containsExactly("kept");
    assertThat(output).contains("Evicted a tag").doesNotContain("secret");
    assertThat(text("twoq") + text("prometheus") + text("health")).doesNotContain("secret");
  }

  @ParameterizedTest
  @ValueSource(strings = {"twoq/ui", "twoq/ui/", "twoq/ui/dashboard/"})
  void theAddressesNearTheDashboardLeadToIt(String address) {
    URI place = URI.create(address);
    Pattern onward = Pattern.compile("http-equiv=\"refresh\" content=\"0; url=([^\"]+)");
    for (int hop = 0; hop < 2; hop++) {
      Matcher page = onward.matcher(text(place.toString()));
      place = page.find() ? place.resolve(page.group(1)) : place;
    }
    assertThat(place).hasToString("twoq/ui/dashboard");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"size": 0} | size
      {"size": 1.5} | size
      {"size": 5, "recentRatio": "NaN"} | recentRatio
      {"size": 5, "policy": "arc"} | policy
      {"size": 5, "policy": "lru", "ghostRatio": 0.5} | ghostRatio
      {"size": 5, "recent-ratio": 0.5} | recent-ratio
      {} | body
      {"size": 5, "enabled": "maybe"} | enabled
      {"enabled": false, "policy": "lru", "ghostRatio": 0.5} | ghostRatio
      """)
  void aBadRequestNamesTheFieldAndChangesNothing(String body, String field) throws IOException {
    Contexts.cache(app, "fixed").clear();
    JsonNode before = json("twoq/fixed");
    HttpResponse<String> response = send("POST", "twoq/fixed", body);
    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(new ObjectMapper().readTree(response.body()).get("field").asText()).isEqualTo(field);
    assertThat(json("twoq/fixed")).isEqualTo(before);
  }

  @Test
  void adviceEndsInYamlThatConfiguresThatCache() throws IOException {
    assertThat(json("twoq/early/advice").get("enabled").asBoolean()).isFalse();
    assertThat(json("twoq/a:%20b/advice").get("ready").asBoolean()).isFalse();
    new Random(1)
        .ints(60_000, 0, 200)
        .forEach(key -> Contexts.cache(app, "a: b").get(key, () -> key));
    JsonNode advice = json("twoq/a:%20b/advice");
    assertThat(advice.get("sizes").findValuesAsText("size"))
        .containsExactly("25", "50", "100", "200", "400");
    assertThat(advice.get("policies").findValuesAsText("policy"))
        .contains("adaptive", "lru", "w-tinylfu");
    assertThat(
            advice.at("/recommendation/loadsSaved").asDouble() / advice.get("lookups").asDouble())
        .isCloseTo(0.5, within(0.02));
    Contexts.withYaml(advice.at("/recommendation/yaml").asText())
        .run(context -> assertThat(Contexts.core(context, "a: b").capacity()).isEqualTo(200));
  }
}
