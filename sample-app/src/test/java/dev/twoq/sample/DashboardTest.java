package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.springframework.cache.CacheManager;

/** The dashboard in real Chromium, found on the PATH. Screenshots go to target/screenshots. */
@Tag("slow")
class DashboardTest {
  private static ChromeDriver browser;

  @BeforeAll
  static void startBrowser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--window-size=1360,1080");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
  }

  private static File onPath(String program) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException(program + " is not on the PATH"));
  }

  @AfterAll
  static void stopBrowser() {
    browser.quit();
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(condition);
  }

  private static WebElement find(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  private static void shows(String selector, String text) {
    until(() -> find(selector).getText().contains(text));
  }

  private static void scheme(String scheme) {
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  private static void screenshot(String name) throws IOException {
    Files.write(
        Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
        browser.getScreenshotAs(OutputType.BYTES));
  }

  private static void untilHistoryHas(int samples) {
    until(() -> find(".history path").getDomAttribute("d").split("h0", -1).length > samples);
  }

  @Test
  void eachPlantedMistakeIsShownWithItsFix() throws IOException {
    try (RunningSample sample = new RunningSample("spring.profiles.active=mistakes")) {
      browser.get(sample.url("/actuator/twoq/ui"));

      shows("#findings h2", "6 caching bugs");
      assertThat(find("#findings ul").getDomProperty("textContent"))
          .contains(
              "evict-never-matches",
              "self-invocation",
              "unknown-variable",
              "argument-not-in-key",
              "mutated-value",
              "stale-value",
              "Use #id.",
              "Set copy: true");
      find("#filter").sendKeys("names");
      find("#rows tbody button").click();
      shows("#cards .staleness", "verified hits were stale");
      screenshot("findings");
      assertThat(sample.json("/actuator/health").get("status").asString()).isEqualTo("UP");
    }
  }

  @Test
  void aVisitorStartsAScanAndOnlyTheLruFalls() throws IOException {
    try (RunningSample sample = new RunningSample("sample.traffic=true")) {
      scheme("light");
      browser.get(sample.url("/"));
      browser.switchTo().frame(0);
      shows(".curve", "(now)");
      untilHistoryHas(10);
      browser.switchTo().defaultContent();
      find("#scan").click();
      until(() -> sample.json("/shoppers").get("products-lru").asDouble() < 0.5);
      assertThat(sample.json("/shoppers").get("products").asDouble()).isGreaterThan(0.8);
      browser.switchTo().frame(0);
      untilHistoryHas(20);
      String light = find("body").getCssValue("background-color");
      screenshot("scan");
      scheme("dark");
      until(() -> !find("body").getCssValue("background-color").equals(light));
      screenshot("scan-dark");
    }
  }

  @Test
  void theMemoryIsSeenToFollowTheSlowSource() throws IOException {
    try (RunningSample sample = new RunningSample()) {
      scheme("light");
      browser.get(sample.url("/actuator/twoq/ui/dashboard"));
      shows("#budget", "Nothing has been cached yet");
      PageViews views = sample.context.getBean(PageViews.class);
      for (String slow : List.of("reviews", "thumbnails")) {
        for (int view = 0;
            view < 30_000 && (view < 2000 || shareOf(sample, slow) < 0.7);
            view += 200) {
          IntStream.range(0, 200).forEach(i -> views.view());
        }
        until(() -> shownShareOf(slow) >= 70);
        sample.context.getBean(PageService.class).swapSources();
      }
      shows("#budget", "of 4 MB in use");
      assertThat(find("#budget tbody").getText())
          .containsPattern("reviews [\\d.,]+ [KM]B [\\d.]+% [\\d.]+ .s [\\d.]+ s");
      assertThat(browser.findElements(By.cssSelector("#budget polygon")))
          .hasSize(2)
          .allMatch(band -> band.getRect().getWidth() > 0 && band.getRect().getHeight() > 20);
      screenshot("budget");
    }
  }

  private static double shareOf(RunningSample sample, String cache) {
    return sample.json("/actuator/twoq/" + cache).get("share").asDouble();
  }

  private static double shownShareOf(String cache) {
    By cell = By.xpath("//*[@id='budget']//tr[th='" + cache + "']/td[2]");
    return Double.parseDouble(browser.findElement(cell).getText().replace("%", ""));
  }

  @Test
  void controlsRetuneTheCacheAndShowRefusals() throws IOException {
    try (RunningSample sample =
        new RunningSample("sample.traffic=true", "twoq.defaults.size=400")) {
      browser.get(sample.url("/actuator/twoq/ui/dashboard"));
      shows(".yaml", "size: 800");
      screenshot("recommendation");
      find("input[name=size]").sendKeys("-5\n");
      shows(".outcome", "size is '-5', but it must be at least 1");
      find(".follow").click();
      shows(".facts", "of 800 entries");
      find(".clear").click();
      browser.switchTo().alert().accept();
      shows(".outcome", "Cleared");
    }
  }

  private static List<String> column(int index) {
    @SuppressWarnings("unchecked")
    List<String> texts =
        (List<String>)
            browser.executeScript(
                "return [...document.querySelector('tbody').rows].map(row => row.cells[arguments[0]].textContent)",
                index);
    return texts;
  }

  private static void choose(String text) {
    until(
        () -> {
          browser.findElement(By.xpath("//th/button[.='" + text + "']")).click();
          return true;
        });
  }

  private static List<String> openCards() {
    return browser.findElements(By.tagName("h2")).stream().map(WebElement::getText).toList();
  }

  @Test
  void twoHundredCachesAreSortedFilteredAndOpenedOnDemand() throws IOException {
    String hostile = "<img src=x onerror=\"document.title='run'\">";
    try (RunningSample sample = new RunningSample("management.endpoints.web.base-path=/ops")) {
      CacheManager manager = sample.context.getBean(CacheManager.class);
      IntStream.rangeClosed(1, 193)
          .forEach(
              i ->
                  IntStream.range(0, i)
                      .forEach(key -> manager.getCache("tenant-" + i).get(key, () -> key)));
      manager.getCache(hostile);
      manager.getCache("tenant-7").get(0);
      scheme("light");
      browser.get(sample.url("/ops/twoq/ui"));
      shows("#shown", "200 of 200");
      assertThat(openCards()).isEmpty();
      assertThat(column(0)).startsWith(hostile).containsSequence("tenant-9", "tenant-10");
      find("tbody button").click();
      assertThat(openCards()).containsExactly(hostile);
      assertThat(browser.findElements(By.tagName("img"))).isEmpty();
      find(".close").click();

      choose("Entries");
      assertThat(column(0)).startsWith("tenant-193", "tenant-192");
      choose("Hit ratio");
      assertThat(column(0)).startsWith("tenant-7").endsWith("thumbnails");
      choose("Hit ratio");
      assertThat(column(0)).startsWith("tenant-1").endsWith("thumbnails");
      choose("tenant-2");
      choose("tenant-3");
      assertThat(openCards()).containsExactly("tenant-3", "tenant-2");

      find("input[name=key]").sendKeys("1\n");
      shows(".facts", "2 of 1,200 entries");
      find(".switch").click();
      browser.switchTo().alert().accept();
      shows("#summary", "1 switched off");
      shows(".ratio", "off");
      find("summary").click();
      shows(
          ".settings", "enabled: false\nsize: 1200\npolicy: 2q\nallow-null-values: true\nttl: 1h");
      choose("State");
      assertThat(column(0)).startsWith("tenant-3");
      screenshot("many");
      find(".switch").click();
      shows(".switch", "Switch off");

      find("#filter").sendKeys("NT-19");
      shows("#shown", "5 of 200");
      find("#filter").sendKeys("x");
      shows("#shown", "No cache has that");
    }
    shows("#problem", "not answering");
    assertThat(openCards()).containsExactly("tenant-3", "tenant-2");
    screenshot("server-gone");
  }

  @Test
  void isClearWithNoCachesAndOffersNoControlsWhileReadOnly() throws IOException {
    try (RunningSample sample =
        new RunningSample(
            "spring.config.location=classpath:config/",
            "spring.main.lazy-initialization=true",
            "server.address=127.0.0.1",
            "management.endpoints.web.exposure.include=twoq")) {
      for (String address : List.of("ui/", "ui/dashboard/")) {
        browser.get(sample.url("/actuator/twoq/" + address));
        shows("#empty", "No caches yet");
        assertThat(browser.getCurrentUrl()).isEqualTo(sample.url("/actuator/twoq/ui/dashboard"));
      }
      screenshot("empty");
      sample.context.getBean(CacheManager.class).getCache("first");
      shows("h2", "first");
      assertThat(browser.findElements(By.tagName("form")))
          .hasSize(2)
          .noneMatch(WebElement::isDisplayed);
    }
  }

  private static RunningSample signedIn(String profile) {
    RunningSample sample =
        new RunningSample(
            "spring.autoconfigure.exclude=",
            "spring.profiles.active=" + profile,
            "spring.security.user.name=ops",
            "spring.security.user.password=secret",
            "spring.security.user.roles=OPS");
    browser.get(sample.url("/actuator/twoq/ui"));
    find("#username").sendKeys("ops");
    find("#password").sendKeys("secret\n");
    shows("h2", "products");
    return sample;
  }

  @Test
  void behindSpringSecuritysDefaultsARefusedChangeNamesCsrf() throws IOException {
    try (RunningSample sample = signedIn("default")) {
      find("input[name=size]").sendKeys("5\n");
      shows(".outcome", "CSRF protection");
      assertThat(find(".facts").getText()).contains("of 1,200 entries");
      assertThat(browser.getCurrentUrl()).startsWith(sample.url("/actuator/twoq/ui/dashboard"));
      screenshot("csrf");
    }
  }

  @Test
  void theDocumentedFilterChainLetsAnOperatorMakeChanges() throws Exception {
    String source =
        Files.readString(Path.of("src/test/java/dev/twoq/sample/DocumentedSecurity.java"));
    assertThat(Files.readString(Path.of("../docs/live-changes.md")))
        .containsIgnoringWhitespaces(
            source.substring(source.indexOf("@Bean"), source.lastIndexOf('}')));
    try (RunningSample sample = signedIn("documented-security")) {
      find("input[name=size]").sendKeys("5\n");
      shows(".facts", "of 5 entries");
      find(".clear").click();
      browser.switchTo().alert().accept();
      shows(".outcome", "Cleared");
      assertThat(sample.send("POST", "/actuator/twoq/products", "{\"size\": 6}").statusCode())
          .isIn(302, 401);
    }
  }
}
