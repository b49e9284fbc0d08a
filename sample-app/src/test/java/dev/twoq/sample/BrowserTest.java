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
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Drives real Chromium, found on the PATH. Screenshots go to target/screenshots. */
@Tag("slow")
abstract class BrowserTest {
  static final String DASHBOARD = "/actuator/twoq/ui/dashboard";
  static final String PRODUCTS = card("products");

  static ChromeDriver browser;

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

  @BeforeEach
  void useALightDesktop() {
    screen(1360, 900);
    scheme("light");
  }

  @AfterEach
  void stopPolling() {
    browser.get("about:blank");
  }

  @AfterAll
  static void stopBrowser() {
    browser.quit();
  }

  static void screen(int width, int height) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", width < 640));
  }

  static void scheme(String scheme) {
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  static void screenshot(String name) throws IOException {
    Files.write(
        Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
        browser.getScreenshotAs(OutputType.BYTES));
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .ignoreExceptions()
        .untilAsserted(assertion);
  }

  /** Returns the start of a selector for the parts of one card. */
  static String card(String name) {
    return "article[aria-label='" + name + "'] ";
  }

  static WebElement find(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  static List<WebElement> findAll(String selector) {
    return browser.findElements(By.cssSelector(selector));
  }

  /** Reads in one step, since each poll replaces some of the nodes. */
  static List<String> texts(String selector) {
    return strings(
        "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)",
        selector);
  }

  @SuppressWarnings("unchecked")
  static List<String> strings(String script, Object... arguments) {
    return (List<String>) browser.executeScript(script, arguments);
  }

  static void shows(String selector, String... texts) {
    eventually(() -> assertThat(find(selector).getText()).contains(texts));
  }

  static void showsNothing(String selector) {
    eventually(() -> assertThat(find(selector).getText()).isEmpty());
  }

  static void showsInBox(String selector, String value) {
    eventually(() -> assertThat(find(selector).getDomProperty("placeholder")).isEqualTo(value));
  }

  static void click(String selector) {
    click(By.cssSelector(selector));
  }

  /** Waits for the element, and scrolls it clear of the banner and the table's heading. */
  static void click(By locator) {
    eventually(
        () -> {
          WebElement element = browser.findElement(locator);
          browser.executeScript("arguments[0].scrollIntoView({block: 'center'})", element);
          element.click();
        });
  }

  static void clickAndConfirm(String selector) {
    click(selector);
    browser.switchTo().alert().accept();
  }

  /** Opens a details element, and returns the start of a selector for its parts. */
  static String unfold(String selector) {
    click(selector + " > summary");
    return selector + " ";
  }

  static void type(String selector, String text) {
    eventually(() -> find(selector).clear());
    find(selector).sendKeys(text);
  }

  static void assertFocusOn(String selector) {
    assertThat(browser.switchTo().activeElement()).isEqualTo(find(selector));
  }

  static void assertInView(String selector) {
    assertThat(
            browser.executeScript(
                """
                const {top, bottom, left, right, height} = arguments[0].getBoundingClientRect();
                return height > 0 && top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth;
                """,
                find(selector)))
        .as("%s is in view", selector)
        .isEqualTo(true);
  }
}
