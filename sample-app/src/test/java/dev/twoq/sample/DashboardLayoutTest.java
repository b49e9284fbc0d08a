package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.springframework.cache.CacheManager;

/** Two hundred caches with awkward names, on a desktop and on a phone. */
class DashboardLayoutTest extends BrowserTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";
  private static final String REGION = "com.example.domain.BankAccount.operations";

  private static RunningSample sample;

  @BeforeAll
  static void startWithTwoHundredCaches() {
    sample = new RunningSample("management.endpoints.web.base-path=/ops");
    CacheManager manager = sample.context.getBean(CacheManager.class);
    for (int i = 1; i <= 192; i++) {
      var cache = manager.getCache("tenant-" + i);
      IntStream.range(0, i).forEach(key -> cache.get(key, () -> key));
    }
    manager.getCache(MARKUP);
    manager.getCache(REGION);
    manager.getCache("tenant-7").get(0);
  }

  @AfterAll
  static void stop() {
    sample.close();
  }

  private static void openDashboard() {
    browser.get(sample.url("/ops/twoq/"));
    shows("#shown", "201 of 201");
  }

  private static void choose(String text) {
    click(By.xpath("//th/button[.='" + text + "']"));
  }

  private static List<String> rows() {
    return texts("#rows tbody th");
  }

  @Test
  void cachesAreSortedFilteredAndOpenedOnDemand() throws IOException {
    openDashboard();
    assertThat(texts("article h2")).isEmpty();
    assertThat(rows()).containsSequence("tenant-9", "tenant-10");
    choose("Entries");
    assertThat(rows()).startsWith("tenant-192", "tenant-191");
    choose("Hit ratio");
    assertThat(rows()).startsWith("tenant-7").endsWith("thumbnails");
    choose("Hit ratio");
    assertThat(rows()).startsWith("tenant-1").endsWith("thumbnails");
    choose(REGION);
    choose("tenant-3");
    assertThat(texts("article h2")).containsExactly("tenant-3", REGION);

    clickAndConfirm(unfold(card("tenant-3") + ".settings") + ".switch");
    shows("#summary", "1 switched off");
    shows(card("tenant-3") + ".ratio", "Off");
    shows(unfold(card("tenant-3") + ".more"), "enabled: false\nsize: 1200\npolicy: 2q");
    choose("State");
    assertThat(rows()).startsWith("tenant-3");
    screenshot("many");

    type("#filter", "NT-19");
    shows("#shown", "4 of 201");
    type("#filter", "absent");
    shows("#shown", "No cache has that");
  }

  @Test
  void namesKeysAndErrorsStayText() {
    openDashboard();
    choose(MARKUP);
    shows(card(MARKUP) + "h2", MARKUP);
    String settings = unfold(card(MARKUP) + ".settings");
    type(settings + "[name=size]", "<img>\n");
    shows(settings + ".outcome", "'<img>'");
    String entries = unfold(card(MARKUP) + ".entries");
    type(entries + "[name=key]", MARKUP + "\n");
    shows(entries + ".outcome", "“" + MARKUP + "” was not cached");
    assertThat(findAll("img")).isEmpty();
  }

  @Test
  void onAPhoneFeedbackIsInViewAndControlsAreLarge() throws IOException {
    screen(390, 600);
    openDashboard();
    screenshot("phone-table");
    choose(REGION);
    assertInView(card(REGION) + "h2");
    assertInView(card(REGION) + ".queues");
    assertFocusOn(card(REGION) + "h2");
    assertThat(linesOf(card(REGION) + "h2"))
        .hasSizeGreaterThan(1)
        .allMatch(line -> line.endsWith(".") || line.endsWith("operations"));

    unfold(card(REGION) + ".entries");
    String settings = unfold(card(REGION) + ".settings");
    type(settings + "[name=size]", "0");
    browser.executeScript("arguments[0].scrollIntoView(false)", find(settings + "[name=size]"));
    browser.switchTo().activeElement().sendKeys("\n");
    shows(settings + ".outcome", "it must be at least 1");
    assertInView(settings + ".outcome");
    assertInView(settings + "[aria-invalid=true]");
    scheme("dark");
    screenshot("phone-controls");
    assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
        .isEqualTo(390L);
    assertThat(findAll("article :is(input, select, button, summary)"))
        .filteredOn(WebElement::isDisplayed)
        .hasSizeGreaterThan(10)
        .allMatch(control -> control.getRect().getHeight() >= 44);

    click(card(REGION) + ".close");
    assertThat(browser.switchTo().activeElement().getText()).isEqualTo(REGION);
  }

  /** Returns an element's text as the browser has wrapped it. */
  private static List<String> linesOf(String selector) {
    return strings(
        """
        const lines = new Map();
        for (const text of arguments[0].childNodes) {
          for (let i = 0; i < (text.length ?? 0); i++) {
            const letter = new Range();
            letter.setStart(text, i);
            letter.setEnd(text, i + 1);
            const {bottom} = letter.getBoundingClientRect();
            lines.set(bottom, (lines.get(bottom) ?? '') + letter);
          }
        }
        return [...lines.values()];
        """,
        find(selector));
  }
}
