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

  @Test
  void isClearWithNoCachesWithTwoHundredAndWithoutAServer() throws IOException {
    String hostile = "<img src=x onerror=\"document.title='run'\">";
    try (RunningSample sample =
        new RunningSample(
            "management.endpoint.twoq.access=read-only",
            "management.endpoints.web.base-path=/ops",
            "twoq.caches.quotes.enabled=false",
            "twoq.caches.products.enabled=false",
            "twoq.caches.products-lru.enabled=false",
            "twoq.caches.products-adaptive.enabled=false")) {
      scheme("light");
      browser.get(sample.url("/ops/twoq/ui/dashboard"));
      shows("#empty", "No caches yet");
      screenshot("empty");
      CacheManager manager = sample.context.getBean(CacheManager.class);
      IntStream.range(1, 200).forEach(i -> manager.getCache("tenant-" + i).get(i, () -> i));
      manager.getCache(hostile);
      shows("#page", "1–12 of 200");
      assertThat(find("h2").getText()).isEqualTo(hostile);
      assertThat(browser.findElements(By.tagName("img"))).isEmpty();
      assertThat(find("form").isDisplayed()).isFalse();
      shows(".advice", "not seen enough");
      screenshot("many");
      find("#next").click();
      shows("#page", "13–24 of 200");
      find("#filter").sendKeys("nt-199");
      shows("#page", "1–1 of 1");
    }
    shows("#problem", "not answering");
    assertThat(find("h2").getText()).isEqualTo("tenant-199");
    screenshot("server-gone");
  }
}
