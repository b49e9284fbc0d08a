package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.CacheStats;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stale values and the statistics of loads, without {@code sync = true}. */
@Timeout(20)
class StaleIfErrorTest {
  private final Application app = new Application();

  static class Feed {
    @Cacheable(cacheNames = "c", key = "1")
    public Flux<?> flux(Flux<?> source) {
      return source;
    }
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private Methods start() {
    return app.start("twoq.defaults.ttl=2m", "twoq.defaults.stale-if-error=2m");
  }

  @InEveryStyle
  void anExpiredValueStandsInForAWhileAndIsNotRenewed(Style style) throws Exception {
    Methods plain = start();
    style.call(plain, 1, () -> "old");
    app.passMinutes(3);
    assertThat(style.call(plain, 1, Application.FAILING)).isEqualTo("old");
    app.passMinutes(1);
    assertThatThrownBy(() -> style.call(plain, 1, Application.FAILING))
        .isInstanceOf(IOException.class);
    assertThat(app.core("c").stats())
        .extracting(CacheStats::misses, CacheStats::loadSuccesses, CacheStats::loadFailures)
        .containsExactly(3L, 1L, 2L);
  }

  @InEveryStyle
  void anyOfSeveralCachesMayHoldItAndEachCountsTheLoad(Style style) throws Exception {
    app.start("twoq.defaults.ttl=2m", "twoq.caches.far.stale-if-error=2m");
    Methods several = app.methods(Methods.Several.class);
    style.call(
        several,
        1,
        () -> {
          app.passMinutes(1);
          return "old";
        });
    app.passMinutes(3);
    assertThat(style.call(several, 1, Application.FAILING)).isEqualTo("old");
    for (String name : List.of("c", "far")) {
      assertThat(app.core(name).peek(1)).isNull();
      assertThat(app.core(name).stats())
          .extracting(CacheStats::loadSuccesses, CacheStats::loadFailures, CacheStats::loadTime)
          .containsExactly(1L, 1L, Duration.ofMinutes(1));
    }
  }

  @InEveryStyle
  void itDoesNotOutliveAnEvictionOrAnEmptyResultOrStandInForAPut(Style style) throws Exception {
    Methods plain = start();
    for (int key = 1; key <= 3; key++) {
      style.call(plain, key, () -> "old");
    }
    app.passMinutes(3);
    Caller caller = Caller.running(style, plain, 1);
    app.cache("c").evict(1);
    assertThatThrownBy(() -> caller.fail(new IOException())).isInstanceOf(IOException.class);
    assertThat(style.call(plain, 2, () -> null)).isNull();
    assertThatThrownBy(() -> style.call(plain, 2, Application.FAILING))
        .isInstanceOf(IOException.class);
    assertThatThrownBy(
            () -> style.call(app.methods(Methods.BesidePut.class), 3, Application.FAILING))
        .isInstanceOf(IOException.class);
  }

  @Test
  void itHidesNoErrorAndFollowsNoPartOfAFlux() {
    app.context.registerBean(Feed.class);
    Methods plain = start();
    app.cache("c").put(1, List.of("old"));
    app.passMinutes(3);
    assertThatThrownBy(
            () ->
                plain.blocking(
                    1,
                    () -> {
                      throw new LinkageError();
                    }))
        .isInstanceOf(LinkageError.class);
    List<Object> seen = new ArrayList<>();
    Flux<?> broken =
        app.context
            .getBean(Feed.class)
            .flux(Flux.just("new").concatWith(Mono.error(new IOException())));
    assertThatThrownBy(() -> broken.doOnNext(seen::add).blockLast())
        .hasCauseInstanceOf(IOException.class);
    assertThat(seen).containsExactly("new");
  }

  @ParameterizedTest
  @ValueSource(classes = {Methods.Plain.class, Methods.Sync.class})
  void anInterruptSurvivesTheFailureThatItReplaces(Class<? extends Methods> type) throws Exception {
    start().blocking(1, () -> "old");
    app.passMinutes(3);
    Object result =
        app.methods(type)
            .blocking(
                1,
                () -> {
                  throw new InterruptedException();
                });
    assertThat(Thread.interrupted()).isTrue();
    assertThat(result).isEqualTo("old");
  }
}
