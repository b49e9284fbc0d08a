package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** Refreshes that a caller makes. */
@Timeout(20)
class RefreshTest {
  private final Application app = new Application();

  @AfterEach
  void stop() {
    app.close();
  }

  @InEveryStyle
  void theOldValueGoesWithARefreshThatFindsNothing(Style style) throws Exception {
    app.start("twoq.defaults.ttl=1h", "twoq.caches.c.refresh-after=1m");
    for (Class<? extends Methods> type : List.of(Methods.Plain.class, Methods.Several.class)) {
      Methods methods = app.methods(type);
      style.call(methods, type, () -> "old");
      app.passMinutes(1);
      assertThat(style.call(methods, type, () -> null)).isNull();
      assertThat(style.call(methods, type, () -> null)).isNull();
    }
  }

  @InEveryStyle
  void aRefreshOfTheFirstCacheRunsTheMethodAndFillsBoth(Style style) throws Exception {
    app.start("twoq.defaults.ttl=1h", "twoq.caches.c.refresh-after=1m");
    Methods several = app.methods(Methods.Several.class);
    style.call(several, 1, () -> "old");
    app.passMinutes(1);
    assertThat(style.call(several, 1, () -> "new")).isEqualTo("new");
    assertThat(List.of(app.core("c").peek(1), app.core("far").peek(1)))
        .containsOnly(style.stored("new"));
  }

  @InEveryStyle
  void aFailedRefreshGivesTheOldValueAndAnEvictionFencesOne(Style style) throws Exception {
    Methods plain = app.start("twoq.defaults.ttl=1h", "twoq.defaults.refresh-after=1m");
    style.call(plain, 1, () -> "old");
    app.passMinutes(1);
    assertThat(style.call(plain, 1, Application.FAILING)).isEqualTo("old");
    app.passMinutes(10);
    Caller refresh = Caller.running(style, plain, 1);
    app.cache("c").evict(1);
    refresh.finish("outdated");
    assertThat(app.cache("c").get(1)).isNull();
  }
}
