package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.twoq.spring.servers.Postgres;
import dev.twoq.spring.servers.Programs;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

@ExtendWith(OutputCaptureExtension.class)
class SampleTest {
  private static final String TEAPOT = "{\"name\":\"Teapot\",\"priceCents\":1999}";

  @Test
  void readsUpdatesAndDeletesThroughTheCache() {
    try (RunningSample sample = new RunningSample()) {
      assertThat(sample.text("/products/7"))
          .isEqualTo(sample.text("/products/7"))
          .contains("Product 7");
      assertThat(sample.send("PUT", "/products/7", TEAPOT).statusCode()).isEqualTo(200);
      assertThat(sample.send("PUT", "/products/7", "{\"name\":\"x\",\"priceCents\":-1}").body())
          .contains("priceCents is -1");
      assertThat(sample.text("/products/7")).contains("Teapot");
      assertThat(sample.context.getBean(ProductService.class).databaseLoads("products"))
          .isEqualTo(1);

      assertThat(sample.json("/baskets?ids=8,7,none").at("/products/1/name").asString())
          .isEqualTo("Teapot");
      sample.text("/baskets?ids=8");
      assertThat(sample.context.getBean(ProductService.class).databaseLoads("products"))
          .isEqualTo(3);
      assertThat(sample.send("DELETE", "/products/7", "").statusCode()).isEqualTo(204);
      assertThat(sample.json("/actuator/twoq/baskets").get("size").asInt()).isOne();
      assertThat(sample.text("/baskets?ids=8,7,none")).doesNotContain("Teapot");
      assertThat(sample.send("GET", "/products/7", "").statusCode()).isEqualTo(404);
      assertThat(sample.json("/actuator/twoq").get("findings")).isEmpty();
    }
  }

  @Test
  @Tag("slow")
  void showsWhatAPlainAnnotationIsGuaranteed() {
    try (RunningSample sample = new RunningSample()) {
      assertThat(sample.text("/guarantees"))
          .contains(
              "Calls to the source: 1.",
              "was reading 100. The next caller got 200.",
              "another caller cached 5. After it the next caller got 4.",
              "and it showed \"teapot: 3 in stock\"",
              "Its caller got 200 after",
              "a later one 300.",
              "was down. The caller got 300.");
    }
  }

  @Test
  @Tag("slow")
  void theBooksAreNeverStaleWithoutAnyEvictionCode() {
    try (RunningSample sample = new RunningSample()) {
      assertThat(sample.json("/books/1").get("priceCents").asLong()).isEqualTo(900);
      assertThat(sample.json("/books/2").get("priceCents").asLong()).isEqualTo(1400);
      assertThat(sample.json("/books?under=800")).hasSize(1);

      sample.send("PUT", "/books/1?cents=500", "");
      assertThat(sample.json("/books/1").get("priceCents").asLong()).isEqualTo(500);
      assertThat(sample.json("/books/2").get("priceCents").asLong()).isEqualTo(1400);
      assertThat(sample.json("/books?under=800")).hasSize(2);
      JsonNode cache = sample.json("/actuator/twoq/shelf");
      assertThat(cache.at("/stats/hits").asLong()).isOne();
      assertThat(cache.at("/tracking/tables"))
          .hasToString("[{\"name\":\"book\",\"entries\":3,\"evictions\":2}]");

      sample.send("POST", "/books/sale", "");
      assertThat(sample.json("/books/2").get("priceCents").asLong()).isEqualTo(700);
      assertThat(sample.send("POST", "/actuator/twoq/shelf", "{\"ttl\": \"none\"}").body())
          .contains("needs a ttl");
    }
  }

  @Test
  @Tag("slow")
  void theEndpointShowsTheSharesAndRefusesToSetOne() {
    try (RunningSample sample = new RunningSample()) {
      IntStream.range(0, 200).forEach(i -> sample.context.getBean(PageViews.class).view());
      JsonNode reviews = sample.json("/actuator/twoq/reviews");
      assertThat(reviews.get("bytes").asLong())
          .isBetween(200_000L, reviews.get("capacity").asLong());
      assertThat(reviews.get("share").asDouble())
          .isEqualTo(reviews.get("capacity").asDouble() / (4 << 20));
      assertThat(reviews.at("/settings/maxMemory").asString()).isEqualTo("shared");
      assertThat(reviews.at("/stats/savedLoadSeconds").asDouble())
          .isPositive()
          .isEqualTo(
              reviews.at("/stats/hits").asDouble()
                  * reviews.at("/stats/meanLoadSeconds").asDouble());
      assertThat(sample.json("/actuator/twoq/products").has("bytes")).isFalse();
      assertThat(sample.text("/actuator/prometheus"))
          .contains(
              "twoq_memory_bytes{cache=\"reviews\"",
              "twoq_memory_share{",
              "twoq_load_mean_seconds{",
              "twoq_load_saved_seconds{");
      assertThat(sample.send("POST", "/actuator/twoq/reviews", "{\"size\": 50000}").body())
          .contains("takes its size from the memory budget");
    }
  }

  @Test
  void theExportFlushesOnlyTheLru(CapturedOutput output) {
    try (RunningSample sample = new RunningSample()) {
      IntStream.range(0, 1500)
          .forEach(
              i ->
                  sample.context.getBean(Catalogue.class).view(Integer.toString(10_000 + i % 500)));
      assertThat(sample.json("/products/export").size()).isEqualTo(25_000);
      Map<String, Long> kept = new HashMap<>();
      sample
          .context
          .getBean(Catalogue.class)
          .nativeCaches()
          .forEach(
              (name, cache) ->
                  kept.put(
                      name,
                      IntStream.range(10_000, 10_500)
                          .mapToObj(Integer::toString)
                          .filter(cache::contains)
                          .count()));
      assertThat(kept).containsEntry("products", 500L).containsEntry("products-lru", 0L);
      assertThat(kept.get("products-adaptive")).isGreaterThan(480);
      assertThat(output).contains(sample.url("/actuator/twoq/ui/dashboard"));
    }
  }

  @Test
  void replaysWeb07AndEveryViewAgrees(CapturedOutput output) {
    String traces = System.getProperty("traces", "");
    assumeTrue(!traces.isBlank(), "needs -Dtraces=<folder>");
    try (RunningSample sample =
        new RunningSample("sample.replay=" + Path.of(traces, "web07.txt.gz"))) {
      assertThat(output)
          .contains("products (2q): 41,241 hits of 76,118 (54.2%), 34,877 database loads");
      JsonNode cache = sample.json("/actuator/twoq").at("/caches/products");
      assertThat(cache.at("/stats/hits").asLong()).isEqualTo(41_241);
      assertThat(measured(sample, "cache.gets?tag=cache:products&tag=result:hit"))
          .isEqualTo(41_241);
      assertThat(measured(sample, "cache.gets?tag=cache:products")).isEqualTo(76_118);
      assertThat(sample.text("/actuator/prometheus"))
          .contains(
              "cache_gets_total{cache=\"products\",cache_manager=\"cacheManager\",name=\"products\",result=\"hit\"} 41241");
      assertThat(
              sample.json("/actuator/health").at("/components/twoq/details/caches/products/queues"))
          .isEqualTo(cache.get("queues"));
      for (String queue : List.of("recent", "frequent", "ghost")) {
        assertThat(measured(sample, "twoq.queue.size?tag=cache:products&tag=queue:" + queue))
            .isPositive()
            .isEqualTo(cache.at("/queues/" + queue + "/size").asLong());
      }
    }
  }

  private static long measured(RunningSample sample, String meter) {
    return sample.json("/actuator/metrics/" + meter).at("/measurements/0/value").asLong();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aKeyFileMayHaveAByteOrderMarkCrlfAndBlankLines(String charset, @TempDir Path folder)
      throws IOException {
    List<String> keys = new ArrayList<>();
    KeyFile.forEachKey(
        Files.writeString(
            folder.resolve("keys"),
            Character.toString(0xFEFF) + "1\r\n\r\n 2 \r\n1",
            Charset.forName(charset)),
        keys::add);
    assertThat(keys).containsExactly("1", "2", "1");
  }

  @Test
  @Tag("slow")
  void twoInstancesAgreeOverRedisAndStopQuietly(CapturedOutput output) throws IOException {
    assertInStep("spring.profiles.active=cluster", "spring.data.redis.port=" + Programs.freePort());
    assertThat(output).doesNotContain("WARN");
  }

  @Test
  @Tag("slow")
  void twoInstancesAgreeOverPostgresAndStopQuietly(CapturedOutput output) throws Exception {
    try (Postgres postgres = new Postgres()) {
      assertInStep("spring.profiles.active=postgres", "spring.datasource.url=" + postgres.url());
    }
    assertThat(output).contains("Linked to PostgreSQL").doesNotContain("WARN");
  }

  private static void assertInStep(String profile, String server) {
    try (RunningSample first = new RunningSample(profile, server, "sample.second-port=0")) {
      String onSecond =
          "http://127.0.0.1:"
              + first.context.getBean(ClusterDemonstration.class).secondPort()
              + "/products/7";
      assertThat(RunningSample.request("GET", onSecond, "").body()).contains("Product 7");

      first.send("PUT", "/products/7", TEAPOT);

      await().until(() -> RunningSample.request("GET", onSecond, "").body().contains("Teapot"));
      assertThat(first.json("/actuator/twoq").at("/cluster/link").asString())
          .isEqualTo("connected");
    }
  }
}
