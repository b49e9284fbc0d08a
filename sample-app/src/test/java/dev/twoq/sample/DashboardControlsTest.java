package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.DayOfWeek;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.SimpleKey;
import tools.jackson.databind.JsonNode;

/** The controls for entries, settings and the budget. No two tests change the same setting. */
class DashboardControlsTest extends BrowserTest {
  private static RunningSample sample;

  @BeforeAll
  static void start() {
    sample =
        new RunningSample(
            "twoq.caches.baskets.max-memory=2MB", "twoq.caches.products-lru.size=400");
  }

  @BeforeEach
  void openDashboard() {
    browser.get(sample.url(DASHBOARD));
  }

  @AfterAll
  static void stop() {
    sample.close();
  }

  private static Cache cache(String name) {
    return sample.context.getBean(CacheManager.class).getCache(name);
  }

  private static JsonNode view(String name) {
    return sample.json("/actuator/twoq/" + name);
  }

  @Test
  void anEntryIsDescribedWithoutItsValue() throws IOException {
    cache("products").put("70", "the value");
    String entries = unfold(PRODUCTS + ".entries");
    type(entries + "[name=key]", "70\n");
    shows(entries + ".outcome", "“70” was cached", " old", " left", "in the recent queue");
    assertThat(find("body").getText()).doesNotContain("the value");
    assertThat(cache("products").get("70")).isNotNull();
    unfold(PRODUCTS + ".settings");
    screenshot("controls");
    type(entries + "[name=key]", "71\n");
    shows(entries + ".outcome", "“71” was not cached");
  }

  @Test
  void anEvictionSaysWhetherTheKeyWasThere() {
    List<Object> keys = List.of(2L, new SimpleKey("acme", 7), DayOfWeek.MONDAY, "a&b=50%+#");
    keys.forEach(key -> cache("products").put(key, "value"));
    String entries = unfold(PRODUCTS + ".entries");

    type(entries + "[name=key]", "2 ");
    click(entries + ".evict");
    shows(entries + ".outcome", "“2 ” (note the space) was not cached");
    assertThat(cache("products").get(2L)).isNotNull();

    for (String key : List.of("2", "acme,7", "MONDAY", "a&b=50%+#")) {
      type(entries + "[name=key]", key);
      click(entries + ".evict");
      shows(entries + ".outcome", "Evicted “" + key + "”, which was cached");
    }
    assertThat(keys).allMatch(key -> cache("products").get(key) == null);
  }

  @Test
  void aTagIsEvicted() {
    sample.text("/baskets?ids=7,8");
    sample.text("/baskets?ids=9");
    type(unfold("#tags") + "input", "product:7\n");
    shows("#tags .outcome", "Evicted any entries with the tag “product:7”");
    assertThat(view("baskets").get("size").asInt()).isOne();
  }

  @Test
  void memoryIsShownAndTypedWithItsUnit() {
    cache("baskets").clear();
    IntStream.range(0, 100).forEach(key -> cache("baskets").put(key, new byte[1000]));
    String settings = unfold(card("baskets") + ".settings");
    showsInBox(settings + "[name=size]", "2 MB");
    assertThat(texts(card("baskets") + ".queues .amount"))
        .hasSize(3)
        .allMatch(amount -> amount.matches("[\\d.,]+ [KM]?B · target [\\d.,]+ [KM]?B"));

    type(settings + "[name=size]", "20000\n");
    shows(settings + ".outcome", "20000 needs a unit");
    assertThat(view("baskets").get("size").asInt()).isEqualTo(100);
    type(settings + "[name=size]", "1MB\n");
    shows(card("baskets") + ".held", "of 1 MB");
    shows(settings + ".outcome", "Applied");
    type(settings + "[name=size]", "1.5 mb\n");
    showsInBox(settings + "[name=size]", "1,536 KB");
  }

  @Test
  void theBoxesShowExactValues() {
    String settings = unfold(PRODUCTS + ".settings");
    type(settings + "[name=size]", "10,000,000");
    type(settings + "[name=recentRatio]", "0.125");
    type(settings + "[name=ghostRatio]", "0.004\n");
    showsInBox(settings + "[name=size]", "10,000,000");
    showsInBox(settings + "[name=recentRatio]", "0.125");
    showsInBox(settings + "[name=ghostRatio]", "0.004");

    type(settings + "[name=size]", "10,000,000");
    assertThat(find(settings + "[name=size]").getDomProperty("scrollWidth"))
        .isEqualTo(find(settings + "[name=size]").getDomProperty("clientWidth"));
  }

  @Test
  void aRatioReturnsToItsDefault() {
    String settings = unfold(card("products-adaptive") + ".settings");
    showsInBox(settings + "[name=ghostRatio]", "3");
    type(settings + "[name=ghostRatio]", "0.5\n");
    showsInBox(settings + "[name=ghostRatio]", "0.5");
    shows(settings + ".outcome", "Applied");
    click(settings + ".reset-ratios");
    showsInBox(settings + "[name=ghostRatio]", "3");
  }

  @Test
  void theTtlIsChangedAndRemoved() {
    String settings = unfold(card("reviews") + ".settings");
    showsInBox(settings + "[name=size]", "from the budget");
    assertThat(find(settings + ".scope").isDisplayed()).as("a choice of scope").isFalse();
    for (String ttl : List.of("90s", "none")) {
      type(settings + "[name=ttl]", ttl + "\n");
      showsInBox(settings + "[name=ttl]", ttl);
      shows(settings + ".outcome", "Applied on this instance, until it restarts");
    }
  }

  @Test
  void adviceIsInPlainViewAndFillsInTheForm() throws IOException {
    Cache cache = cache("products-lru");
    new Random(1).ints(50_000, 0, 750).forEach(key -> cache.get(key, () -> key));
    String card = card("products-lru");
    shows(card + ".recommendation", "With size 800");
    click(card + ".follow");
    assertFocusOn(card + ".apply");
    screenshot("recommendation");
    click(card + ".apply");
    shows(card + ".held", "of 800 entries");
    showsNothing(card + ".recommendation");
  }

  @Test
  void theBudgetIsResized() {
    String budget = unfold("#budget details");
    type(budget + "input", "8\n");
    shows(budget + ".outcome", "8 needs a unit");
    type(budget + "input", "8MB\n");
    shows("#budget .usage", "of 8 MB in use");
    shows(budget + ".outcome", "Resized");
  }

  @Test
  void formsKeepTheirTextAndTheFocus() {
    String settings = unfold(card("quotes") + ".settings");
    String entries = unfold(card("quotes") + ".entries");
    click(settings + ".apply");
    shows(settings + ".outcome", "Nothing to apply");
    assertFocusOn(settings + ".apply");

    type(settings + "[name=size]", "-5\n");
    shows(settings + ".outcome", "size is '-5', but it must be at least 1");
    type(settings + "[name=size]", "500");
    showsNothing(settings + ".outcome");

    cache("quotes").put("teapot", 1);
    clickAndConfirm(entries + ".clear");
    shows(entries + ".outcome", "Cleared");
    assertThat(view("quotes").get("size").asInt()).isZero();
    assertFocusOn(entries + ".clear");
    clickAndConfirm(settings + ".switch");
    shows(settings + ".switch", "Switch on");
    assertFocusOn(settings + ".switch");
    assertThat(find(settings + "[name=size]").getDomProperty("value")).isEqualTo("500");
  }
}
