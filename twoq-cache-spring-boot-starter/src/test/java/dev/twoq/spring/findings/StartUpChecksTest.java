package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.CacheEvict;

@ExtendWith(OutputCaptureExtension.class)
class StartUpChecksTest {
  private final Application app = new Application();

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void eachMistakeIsFoundAndLoggedOnce(CapturedOutput output) {
    app.start("", Mistakes.class);

    assertThat(app.findings())
        .containsExactlyInAnyOrder(
            "unknown-variable misspelt",
            "unknown-variable tooEarly",
            "unknown-variable beyond",
            "key-collision otherType",
            "key-collision otherElements",
            "evict-never-matches twoArguments",
            "evict-never-matches intForLong",
            "evict-never-matches entityForId",
            "evict-never-matches wrongProperty",
            "evict-never-matches noArguments",
            "evict-never-matches wrongPrefix",
            "evict-never-matches misspeltCache",
            "evict-never-matches unfilled",
            "evict-never-matches wrongElements",
            "void-put nothingToPut",
            "not-intercepted isPrivate",
            "not-intercepted isStatic",
            "not-intercepted isFinal",
            "self-invocation direct",
            "self-invocation byReference",
            "self-invocation inLambda",
            "self-invocation viaHelper");
    assertThat(app.messages())
        .contains(
            "reads #userId",
            "Use #id.",
            "Correct the name to 'prices'",
            "Mistakes.caller calls direct")
        .doesNotContain("user:", "all:", "any:");
    assertThat(output)
        .containsOnlyOnce(
            "[void-put] dev.twoq.spring.findings.Mistakes.nothingToPut(long, int), cache 'prices'");
    assertThat(app.meters().get("twoq.findings").tag("code", "self-invocation").gauge().value())
        .isEqualTo(4);
  }

  @Test
  void soundCodeGetsNone() {
    app.start(
        "twoq.checks=fail",
        SoundCode.Items.class,
        SoundCode.OnTheClass.class,
        SoundCode.ByHand.class,
        SoundCode.Keys.class);

    assertThat(app.findings()).isEmpty();
  }

  @Test
  void failStopsStartUpWithThemAll() {
    assertThatThrownBy(() -> app.start("twoq.checks=fail", Mistakes.class))
        .hasMessageContainingAll(
            "twoq.checks is 'fail'", "[void-put]", "[self-invocation]", "[unknown-variable]");
  }

  @Test
  void noneLooksForNone() {
    app.start("twoq.checks=none", Mistakes.class);

    assertThat(app.findings()).isEmpty();
  }

  @Test
  void aCacheIgnoresTheCodesThatItListsInEitherForm() {
    app.start(
        "twoq.defaults.ignore-findings=evict-never-matches,unknown-variable twoq.caches.inner.ignore-findings[0]=void-put twoq.caches.inner.ignore-findings[1]=self-invocation"
            + " twoq.caches.users.ignore-findings=none",
        Mistakes.class);

    assertThat(app.findings())
        .contains("void-put nothingToPut", "unknown-variable misspelt")
        .noneMatch(finding -> finding.matches("(evict|self).*|.*tooEarly"));
  }

  @ParameterizedTest
  @CsvSource({
    "twoq.checks=strict, 'warn, fail, none'",
    "twoq.caches.c.ignore-findings=stale, stale-value",
    "twoq.caches.c.verify=5, from 0 to 1",
    "twoq.caches.c.verify-limit=0, from 1 to",
    "twoq.caches.c.copier=absent, UnaryOperator"
  })
  void aBadSettingSaysWhatIsAllowed(String property, String allowed) {
    assertThatThrownBy(() -> app.start(property, SoundCode.OnTheClass.class))
        .rootCause()
        .hasMessageContainingAll(property.split("=", -1)[0], allowed);
  }

  static class OnlyEvicts {
    @CacheEvict("shared")
    public void changed(long id) {}
  }

  @Test
  void aCacheThatTheSettingsNameMayBeFilledElsewhere() {
    app.start("twoq.caches.shared.size=5", OnlyEvicts.class);

    assertThat(app.findings()).isEmpty();
  }

  @Test
  void aClassWithoutParameterNamesIsToldToKeepThem(@TempDir Path folder) throws Exception {
    Path source =
        Files.writeString(
            folder.resolve("Users.java"),
            """
            public class Users {
              @org.springframework.cache.annotation.Cacheable(cacheNames = "users", key = "#id")
              public String find(long id) { return ""; }
            }
            """);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-g:none", "" + source))
        .isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      app.context.setClassLoader(loader);
      app.start("", loader.loadClass("Users"));
      assertThat(app.messages()).contains("reads #id", "Compile with -parameters");
    }
  }
}
