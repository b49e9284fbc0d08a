package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.WebElement;
import org.springframework.cache.CacheManager;

/** What the dashboard shows: hit ratios, findings and the budget. */
class DashboardFiguresTest extends BrowserTest {
  @Test
  void aVisitorStartsAScanAndOnlyTheLruFalls() throws IOException {
    try (RunningSample sample = new RunningSample("sample.traffic=true")) {
      browser.get(sample.url("/"));
      browser.switchTo().frame(0);
      shows(PRODUCTS + ".ratios", "%\nhit ratio, last 5 s", "%\nsince start-up");
      assertThat(findAll("form")).isNotEmpty().noneMatch(WebElement::isDisplayed);
      browser.switchTo().defaultContent();
      click("#scan");
      eventually(
          () ->
              assertThat(sample.json("/shoppers").get("products-lru").asDouble()).isLessThan(0.5));
      assertThat(sample.json("/shoppers").get("products").asDouble()).isGreaterThan(0.8);

      browser.switchTo().frame(0);
      String more = unfold(PRODUCTS + ".more");
      shows(more + ".advice", "over the last");
      shows(more + ".curve", "1.2K (now)");
      shows(more + ".flows", "misses", "evictions", "promotions", "ghost hits");
      assertThat(findAll(more + ".flows svg")).as("a chart for each line").hasSize(4);
      String light = find("body").getCssValue("background-color");
      screenshot("scan");
      scheme("dark");
      eventually(
          () -> assertThat(find("body").getCssValue("background-color")).isNotEqualTo(light));
      screenshot("scan-dark");
    }
  }

  @Test
  void eachPlantedMistakeIsListedAndIsOnItsCard() throws IOException {
    try (RunningSample sample = new RunningSample("spring.profiles.active=mistakes")) {
      browser.get(sample.url(DASHBOARD));
      shows("#findings summary", "6 caching bugs");
      assertThat(texts("#findings .code"))
          .containsExactlyInAnyOrder(
              "evict-never-matches",
              "self-invocation",
              "unknown-variable",
              "argument-not-in-key",
              "mutated-value",
              "stale-value");
      assertThat(texts("#findings ul").get(0)).contains("Use #id.", "Set copy: true");
      type("#filter", "names");
      shows("#rows tbody", "names bug");
      click("#rows tbody button");
      shows(card("names") + ".staleness", "verified hits were stale");
      assertThat(texts(card("names") + ".code"))
          .contains("stale-value")
          .doesNotContain("mutated-value");
      screenshot("findings");
      assertThat(sample.json("/actuator/health").get("status").asString()).isEqualTo("UP");
    }
  }

  @Test
  void aTrackedCacheShowsWhichTablesEvict() throws IOException {
    try (RunningSample sample = new RunningSample()) {
      sample.text("/books/1");
      sample.text("/books/2");
      sample.send("PUT", "/books/1?cents=1", "");
      browser.get(sample.url(DASHBOARD));
      shows(card("shelf") + ".tables", "book 1 1 (50.0%)");
      screenshot("tables");
    }
  }

  @Test
  void theMemoryIsSeenToFollowTheSlowSource() throws IOException {
    try (RunningSample sample = new RunningSample()) {
      browser.get(sample.url(DASHBOARD));
      shows("#budget", "of 4 MB in use");
      PageViews views = sample.context.getBean(PageViews.class);
      for (String slow : List.of("reviews", "thumbnails")) {
        for (int view = 0;
            view < 30_000 && (view < 2000 || shareOf(sample, slow) < 0.7);
            view += 200) {
          IntStream.range(0, 200).forEach(i -> views.view());
        }
        eventually(() -> assertThat(shownShareOf(slow)).isGreaterThanOrEqualTo(70));
        sample.context.getBean(PageService.class).swapSources();
      }
      eventually(
          () -> {
            assertThat(find("#budget tbody").getText())
                .containsPattern("reviews [\\d.,]+ [KM]B [\\d.]+% [\\d.]+ .s [\\d.]+ s");
            assertThat(findAll("#budget polygon"))
                .hasSize(2)
                .allMatch(band -> band.getRect().getWidth() > 0 && band.getRect().getHeight() > 20);
          });
      unfold("#budget details");
      screenshot("budget");
    }
  }

  private static double shareOf(RunningSample sample, String cache) {
    return sample.json("/actuator/twoq/" + cache).get("share").asDouble();
  }

  private static double shownShareOf(String cache) {
    List<String> cells = texts("#budget tbody tr > *");
    return Double.parseDouble(cells.get(cells.indexOf(cache) + 2).replace("%", ""));
  }

  @Test
  void nearbyAddressesLeadToADashboardThatHasNoControlsWhileReadOnly() {
    try (RunningSample sample =
        new RunningSample(
            "spring.config.location=classpath:config/",
            "spring.main.lazy-initialization=true",
            "server.address=127.0.0.1",
            "management.endpoints.web.exposure.include=twoq")) {
      for (String address : List.of("", "ui", "ui/", "ui/dashboard/")) {
        browser.get(sample.url("/actuator/twoq/" + address));
        shows("#empty", "No caches yet");
        assertThat(browser.getCurrentUrl()).isEqualTo(sample.url(DASHBOARD));
      }
      assertThat(sample.send("GET", "/actuator/twoq/ui/absent.js", "").statusCode()).isEqualTo(404);
      sample.context.getBean(CacheManager.class).getCache("first");
      shows(card("first") + "h2", "first");
      shows("#summary", "read-only");
      assertThat(findAll("summary").stream().filter(WebElement::isDisplayed))
          .extracting(WebElement::getText)
          .containsExactly("Details");
    }
  }
}
