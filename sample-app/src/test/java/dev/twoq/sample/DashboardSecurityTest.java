package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The dashboard behind real Spring Security. */
class DashboardSecurityTest extends BrowserTest {
  private static final String SETTINGS = PRODUCTS + ".settings ";

  private static RunningSample secured(String profile) {
    return new RunningSample(
        "spring.autoconfigure.exclude=",
        "spring.profiles.active=" + profile,
        "spring.security.user.name=ops",
        "spring.security.user.password=secret",
        "spring.security.user.roles=OPS");
  }

  private static void signIn() {
    type("#username", "ops");
    type("#password", "secret\n");
    unfold(PRODUCTS + ".settings");
  }

  private static void assertResizesTo(int size) {
    type(SETTINGS + "[name=size]", size + "\n");
    shows(PRODUCTS + ".held", "of " + size + " entries");
    shows(SETTINGS + ".outcome", "Applied");
  }

  private static void assertDocumented(Class<?> configuration, String page) throws IOException {
    String source =
        Files.readString(
            Path.of("src/test/java", configuration.getName().replace('.', '/') + ".java"));
    assertThat(Files.readString(Path.of("../docs", page)))
        .containsIgnoringWhitespaces(
            source.substring(source.indexOf("@Bean"), source.lastIndexOf('}')));
  }

  @Test
  void behindTheDefaultsARefusedChangeNamesCsrf() {
    try (RunningSample sample = secured("default")) {
      browser.get(sample.url("/actuator/twoq/"));
      signIn();
      type(SETTINGS + "[name=size]", "5\n");
      shows(SETTINGS + ".outcome", "CSRF protection");
      shows(PRODUCTS + ".held", "of 1,200 entries");
    }
  }

  @Test
  void aCsrfCookieIsSentBack() {
    try (RunningSample sample = secured("csrf-cookie")) {
      browser.get(sample.url(DASHBOARD));
      signIn();
      assertResizesTo(5);
    }
  }

  @Test
  void anOperatorMakesChangesAndSignsInAgainAfterTheSessionEnds() throws IOException {
    assertDocumented(DocumentedSecurity.class, "live-changes.md");
    try (RunningSample sample = secured("documented-security")) {
      browser.get(sample.url(DASHBOARD));
      signIn();
      assertResizesTo(5);
      assertThat(sample.send("POST", "/actuator/twoq/products", "{\"size\": 6}").statusCode())
          .isIn(302, 401);

      // The server treats a session that it does not know as expired.
      browser.executeCdpCommand(
          "Network.setCookie",
          Map.of("url", sample.url("/"), "name", "JSESSIONID", "value", "expired"));
      shows("#banner", "You are signed out");
      type(SETTINGS + "[name=size]", "7\n");
      shows(SETTINGS + ".outcome", "You are signed out");
      click("#sign-in");
      signIn();
      shows(PRODUCTS + ".held", "of 5 entries");
      assertResizesTo(8);
    }
  }

  @Test
  void aBearerTokenIsAskedForAndKeptOutOfUrlsAndStorage() throws IOException {
    assertDocumented(DocumentedBearerSecurity.class, "monitoring.md");
    try (RunningSample sample = secured("bearer")) {
      Map<String, String> scopes = sample.context.getBean(IssuedTokens.class).scopes;
      scopes.putAll(Map.of("secret-0", "shop", "secret-1", "ops", "secret-2", "ops"));
      assertThat(sample.send("GET", "/actuator/twoq", "").statusCode()).isEqualTo(401);
      screen(390, 600);
      browser.get(sample.url(DASHBOARD));
      shows("#banner", "asks for a bearer token");
      type("#token input", "secret-0\n");
      shows("#banner", "The token does not allow this");
      type("#token input", "secret-1\n");
      unfold(PRODUCTS + ".settings");
      assertResizesTo(5);

      scopes.remove("secret-1");
      shows("#banner", "It may have expired");
      assertInView("#token");
      screenshot("token");
      type("#token input", "Bearer secret-2 \n");
      showsNothing("#banner");
      assertResizesTo(6);

      assertThat(
              strings(
                  """
                  return [location.href, document.cookie, document.querySelector('#token input').value,
                    JSON.stringify([localStorage, sessionStorage]),
                    ...performance.getEntriesByType('resource').map(request => request.name)];
                  """))
          .contains(sample.url("/actuator/twoq/products"))
          .noneMatch(place -> place.contains("secret"));
    }
  }
}
