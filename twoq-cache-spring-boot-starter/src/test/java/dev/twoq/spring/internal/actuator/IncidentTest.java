package dev.twoq.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheTag;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** What an operator does in an incident, over real HTTP. */
@ExtendWith(OutputCaptureExtension.class)
class IncidentTest {
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final AtomicLong NANOS = new AtomicLong();
  private static ConfigurableApplicationContext app;

  private record Line(String order, long number) {}

  static class Service {
    @Cacheable("tagged")
    @CacheTag({"'secret-a'", "'secret-b'"})
    public String find(String key) {
      return "secret";
    }
  }

  @EnableAutoConfiguration
  @EnableCaching
  static class Application {
    @Bean
    Service service() {
      return new Service();
    }

    @Bean
    CacheManagerCustomizer<TwoQCacheManager> code() {
      return manager -> {
        manager.configureDefaults(cache -> cache.ticker(NANOS::get));
        manager.configure("weighed", cache -> cache.maxWeight(9).weigher((key, value) -> 1));
      };
    }
  }

  @BeforeAll
  static void start(CapturedOutput output) {
    app =
        SpringApplication.run(
            Application.class,
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--management.endpoints.web.exposure.include=twoq",
            "--management.endpoints.access.default=unrestricted",
            "--twoq.max-memory=4MB",
            "--twoq.caches.tagged.ttl=1m",
            "--twoq.caches.counted.size=10",
            "--twoq.caches.bytes.max-memory=2MB",
            "--twoq.caches.adaptive.policy=adaptive");
    assertThat(output).contains("budget of 4096KB. The twoq endpoint allows writes.");
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  private static JsonNode send(String method, String path, String body, int status)
      throws IOException {
    String port = app.getEnvironment().getProperty("local.server.port");
    HttpResponse<String> answer =
        HTTP.sendAsync(
                HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + port + "/actuator/twoq" + path))
                    .header("Content-Type", "application/json")
                    .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
                    .build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(status);
    return new ObjectMapper().readTree(answer.body());
  }

  private static JsonNode get(String path) throws IOException {
    return send("GET", path, "", 200);
  }

  private static JsonNode post(String path, String body) throws IOException {
    return send("POST", path, body, 200);
  }

  private static JsonNode json(String text) throws IOException {
    return new ObjectMapper().readTree(text.replace('\'', '"'));
  }

  private static void pass(Duration time) {
    NANOS.addAndGet(time.toNanos());
  }

  @Test
  void tellsOfAnEntryWithoutUsingOrShowingIt(CapturedOutput output) throws IOException {
    app.getBean(Service.class).find("secret");
    app.getBean(Service.class).find("secret");
    pass(Duration.ofMillis(12_300));
    JsonNode stats = get("/tagged").get("stats");
    assertThat(get("/tagged/entry?key=secret"))
        .isEqualTo(
            json(
                "{'present':true,'ageSeconds':12.3,'timeLeftSeconds':47.7,'queue':'frequent','tags':2}"));
    assertThat(get("/tagged/entry?key=secret%20")).isEqualTo(json("{'present':false}"));
    assertThat(get("/tagged").get("stats")).isEqualTo(stats);
    assertThat(send("GET", "/tagged/entry", "", 400).get("field").asText()).isEqualTo("key");
    send("GET", "/absent/entry?key=1", "", 404);
    assertThat(output).doesNotContain("secret");
  }

  @Test
  void anEndpointThatAllowsNoWritesTellsOfNoEntry() {
    Contexts.cache(app, "counted").put(1, 1);
    var answer =
        new TwoQEndpoint(app.getBean(CacheDirectory.class), false).part("counted", "entry", "1");
    assertThat(answer.getStatus()).isEqualTo(403);
    assertThat(answer.getBody().toString()).doesNotContain("present");
  }

  static Stream<Arguments> keys() {
    return Stream.of(
        Arguments.of("key=acme,7", new SimpleKey("acme", 7L)),
        Arguments.of("key=acme&key=7", List.of("acme", 7)),
        Arguments.of("key=acme,7", new Line("acme", 7)),
        Arguments.of("key=acme,7", "acme,7"),
        Arguments.of("key=a,b&key=7", new SimpleKey("a,b", 7)),
        Arguments.of("key=MONDAY", DayOfWeek.MONDAY),
        Arguments.of("key=MONDAY,acme,7", new SimpleKey(DayOfWeek.MONDAY, new Line("acme", 7))),
        Arguments.of("key=null,7", Arrays.asList(null, 7)));
  }

  @ParameterizedTest
  @MethodSource("keys")
  void findsAndEvictsAKeyByItsParts(String query, Object key) throws IOException {
    Cache cache = Contexts.cache(app, "named");
    List<Object> others =
        List.of(new SimpleKey("acme", 8), new SimpleKey("a", "b", 7), "acme", 7, DayOfWeek.FRIDAY);
    others.forEach(other -> cache.put(other, 1));
    assertThat(get("/named/entry?" + query)).isEqualTo(json("{'present':false}"));
    cache.put(key, 1);
    assertThat(get("/named/entry?" + query).get("present").asBoolean()).isTrue();
    send("DELETE", "/named?" + query, "", 204);
    assertThat(Contexts.core(app, "named").keys()).containsExactlyInAnyOrderElementsOf(others);
  }

  @Test
  void evictingByPartsKeepsOutALoadThatIsUnderWay() {
    Cache cache = Contexts.cache(app, "loading");
    cache.get(new Line("acme", 7), () -> send("DELETE", "/loading?key=acme,7", "", 204));
    assertThat(cache.get(new Line("acme", 7))).isNull();
  }

  @Test
  void aTtlComesShortensAndGoes() throws IOException {
    Cache cache = Contexts.cache(app, "timeless");
    cache.put(1, 1);
    assertThat(get("/timeless/entry?key=1")).isEqualTo(json("{'present':true,'queue':'recent'}"));
    JsonNode view = post("/timeless", "{'ttl':'90s'}");
    assertThat(view.at("/settings/ttl").asText()).isEqualTo("90s");
    assertThat(view.has("sent")).isFalse();
    cache.put(2, 2);
    pass(Duration.ofSeconds(30));
    post("/timeless", "{'ttl':'50s','scope':'instance'}");
    assertThat(get("/timeless/entry?key=1"))
        .isEqualTo(json("{'present':true,'timeLeftSeconds':20.0,'queue':'recent'}"));
    post("/timeless", "{'ttl':'20s'}");
    assertThat(get("/timeless/entry?key=1")).isEqualTo(json("{'present':false}"));
    assertThat(post("/timeless", "{'ttl':'none'}").get("settings").has("ttl")).isFalse();
    assertThat(cache.get(2)).isNull();
    cache.put(3, 3);
    pass(Duration.ofDays(1));
    assertThat(Contexts.core(app, "timeless").keys()).containsExactly(3);
  }

  @Test
  void aSizeTakesAUnitAndARatioCanBeReset() throws IOException {
    assertThat(post("/bytes", "{'size':'1MB'}").get("capacity").asLong()).isEqualTo(1 << 20);
    assertThat(post("/bytes", "{'size':20000}").get("capacity").asLong()).isEqualTo(20_000);
    assertThat(post("/weighed", "{'size':'2KB'}").get("capacity").asLong()).isEqualTo(2048);
    post("/adaptive", "{'ghostRatio':0.5,'recentRatio':0.4}");
    JsonNode view = post("/adaptive", "{'ghostRatio':'default'}");
    assertThat(view.get("ghostRatio").asDouble()).isEqualTo(3);
    assertThat(view.at("/settings/recentRatio").asDouble()).isEqualTo(0.4);
  }

  @Test
  void resizesTheBudget() throws IOException {
    IntStream.range(0, 300).forEach(key -> Contexts.cache(app, "large").put(key, new byte[10_000]));
    assertThat(get("").at("/budget/bytes").asLong()).isEqualTo(4 << 20);
    JsonNode view = post("", "{'maxMemory':'1MB'}");
    assertThat(view.at("/budget/bytes").asLong()).isEqualTo(1 << 20);
    assertThat(view.at("/caches/large/bytes").asLong()).isBetween(1L << 18, 1L << 20);
    post("", "{'maxMemory':'4MB'}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /counted | {'size':5,'ttl':90}                    | ttl        | '90', but a duration needs its unit
          /counted | {'size':5,'ttl':'0s'}                  | ttl        | '0s', but it must be longer than zero
          /counted | {'ttl':'1s','size':'1MB'}              | size       | '1MB', but it must be a whole number
          /counted | {'ttl':'1s','ghostRatio':3}            | ghostRatio | give default
          /counted | {'ttl':'1s','policy':'lru','ghostRatio':1} | ghostRatio | does not use
          /counted | {'size':5,'scope':'all'}               | scope      | instance or cluster
          /counted | {'size':5,'scope':'cluster'}           | scope      | there is no cluster
          /counted | {'scope':'instance'}                   | body       | at least one
          /counted | {'maxMemory':'1MB'}                    | maxMemory  | no such field
          /tagged  | {'ttl':'1s','size':'1MB'}              | size       | memory budget
          ``       | {'maxMemory':'1KB'}                    | maxMemory  | '1KB', but it must be from 64KB
          ``       | {'maxMemory':'1MB','size':5}           | size       | no such field
          """)
  void aBadValueChangesNothing(String path, String body, String field, String message)
      throws IOException {
    List<JsonNode> before = settings();
    JsonNode error = send("POST", path, body, 400);
    assertThat(error.get("field").asText()).isEqualTo(field);
    assertThat(error.get("message").asText()).contains(message);
    assertThat(settings()).isEqualTo(before);
  }

  private static List<JsonNode> settings() throws IOException {
    JsonNode all = get("");
    return List.of(
        all.get("budget"), all.at("/caches/counted/settings"), all.at("/caches/tagged/settings"));
  }
}
