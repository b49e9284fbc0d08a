package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.servers.Programs;
import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The dashboard of one instance, and its effect on a second one that shares its Redis. */
class DashboardClusterTest extends BrowserTest {
  private static RunningSample first;

  @BeforeAll
  static void startTwoInstances() throws IOException {
    first =
        new RunningSample(
            "spring.profiles.active=cluster",
            "twoq.cluster.timeout=30s",
            "spring.data.redis.port=" + Programs.freePort(),
            "sample.second-port=0");
  }

  @BeforeEach
  void openDashboard() {
    browser.get(first.url(DASHBOARD));
    shows("#summary", "two-level, Redis connected");
    eventually(
        () ->
            assertThat(second("/actuator/twoq").at("/cluster/link").asString())
                .isEqualTo("connected"));
  }

  @AfterAll
  static void stop() {
    first.close();
  }

  private static JsonNode second(String path) {
    int port = first.context.getBean(ClusterDemonstration.class).secondPort();
    return JsonMapper.shared()
        .readTree(RunningSample.request("GET", "http://127.0.0.1:" + port + path, "").body());
  }

  private static void secondHas(String pointer, String value) {
    eventually(() -> assertThat(second("/actuator/twoq").at(pointer).asString()).isEqualTo(value));
  }

  @Test
  void aChangeReachesTheOtherInstanceOnlyIfAsked() throws IOException {
    String settings = unfold(card("products-lru") + ".settings");
    type(settings + "[name=size]", "500\n");
    shows(settings + ".outcome", "Applied on this instance, until it restarts");

    shows(settings, "A shorter TTL clears this cache");
    click(settings + "option[value=cluster]");
    type(settings + "[name=ttl]", "90s\n");
    shows(settings + ".outcome", "sent to the others");
    screenshot("cluster");
    secondHas("/caches/products-lru/settings/ttl", "90s");
    secondHas("/caches/products-lru/capacity", "1200");

    click(settings + "option[value=instance]");
    click(settings + ".switch");
    browser.switchTo().alert().accept();
    shows(settings + ".switch", "Switch on");
    click(settings + "option[value=cluster]");
    click(settings + ".switch-others");
    assertThat(browser.switchTo().alert().getText()).contains("on every instance");
    browser.switchTo().alert().accept();
    secondHas("/caches/products-lru/enabled", "false");
  }

  @Test
  void theBudgetIsResizedOnBoth() {
    String budget = unfold("#budget details");
    click(budget + "option[value=cluster]");
    type(budget + "input", "1MB\n");
    shows(budget + ".outcome", "sent to the others");
    secondHas("/budget/bytes", "1048576");
  }

  @Test
  void aKeyThatOnlyTheOtherInstanceHasIsEvicted() {
    second("/products/7");
    secondHas("/caches/products/size", "1");
    String entries = unfold(PRODUCTS + ".entries");
    type(entries + "[name=key]", "7");
    click(entries + ".evict");
    shows(entries + ".outcome", "was not cached on this instance", "other instances were told");
    secondHas("/caches/products/size", "0");
  }
}
