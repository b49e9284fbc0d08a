package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * A cached method that calls another with the same cache and key, as a service over a repository
 * does.
 */
@Timeout(20)
class NestedCallsTest {
  private final Application app = new Application();
  private final AtomicInteger runs = new AtomicInteger();
  private final Callable<Object> source = () -> "row " + runs.incrementAndGet();

  static class Tagged {
    @Cacheable(cacheNames = "c", key = "#p0")
    @CacheTag("'outer'")
    public Object over(Object key, Callable<?> inner) throws Exception {
      return inner.call();
    }

    @CacheableEach(cacheNames = "c", key = "#each")
    public Map<Object, Object> each(List<Object> keys, Callable<?> inner) throws Exception {
      return Map.of(keys.get(0), inner.call());
    }
  }

  @AfterEach
  void stop() {
    app.close();
  }

  @InEveryStyle
  void aRefreshReachesTheSource(Style style) throws Exception {
    app.start("twoq.defaults.ttl=10m", "twoq.defaults.refresh-after=5m");
    for (Methods outer :
        List.of(app.methods(Methods.Plain.class), app.methods(Methods.Sync.class))) {
      for (Methods inner :
          List.of(app.methods(Methods.Plain.class), app.methods(Methods.Sync.class))) {
        Object key = UUID.randomUUID();
        Object first = style.call(outer, key, () -> style.call(inner, key, source));
        app.passMinutes(6);
        assertThat(style.call(outer, key, () -> style.call(inner, key, source)))
            .isNotEqualTo(first)
            .isEqualTo("row " + runs);
        assertThat(app.core("c").peek(key)).isEqualTo(style.stored("row " + runs));
      }
    }
  }

  @InEveryStyle
  void aStaleValueIsNotStoredAgain(Style style) throws Exception {
    Methods plain = app.start("twoq.defaults.ttl=2m", "twoq.defaults.stale-if-error=2m");
    style.call(plain, 1, () -> "old");
    app.passMinutes(3);
    assertThat(style.call(plain, 1, () -> style.call(plain, 1, Application.FAILING)))
        .isEqualTo("old");
    app.passMinutes(1);
    assertThatThrownBy(() -> style.call(plain, 1, () -> style.call(plain, 1, Application.FAILING)))
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @ValueSource(classes = {Methods.Plain.class, Methods.Sync.class})
  void aPublisherReachesTheSourceFromAnotherThread(Class<? extends Methods> type) {
    Methods plain = app.start("twoq.defaults.ttl=10m", "twoq.defaults.refresh-after=5m");
    plain.mono(1, Mono.just("old")).block();
    app.passMinutes(6);
    Mono<?> inner =
        Mono.defer(() -> app.methods(type).mono(1, Mono.just("new")))
            .subscribeOn(Schedulers.parallel());
    assertThat(plain.mono(1, inner).block()).isEqualTo("new");
  }

  @Test
  void aCacheThatTheOuterCallOnlyFillsIsNotRenewedFromItself() throws Exception {
    Methods plain = app.start();
    app.cache("c").put(1, "old");
    assertThat(
            app.methods(Methods.Reversed.class)
                .mono(1, Mono.defer(() -> plain.mono(1, Mono.just("new"))))
                .block())
        .isEqualTo("new");
  }

  @Test
  void aCollectionAndASingleKeyReachTheSourceThroughEachOther() throws Exception {
    app.context.registerBean(Tagged.class);
    Methods plain = app.start("twoq.defaults.ttl=10m", "twoq.defaults.refresh-after=5m");
    Tagged many = app.context.getBean(Tagged.class);
    plain.blocking(1, source);
    app.passMinutes(6);
    assertThat(many.each(List.of(1), () -> plain.blocking(1, source))).containsValue("row 2");
    app.passMinutes(6);
    assertThat(plain.blocking(1, () -> many.each(List.of(1), source).get(1))).isEqualTo("row 3");
  }

  @Test
  void theOuterMethodsTagIsKept() throws Exception {
    app.context.registerBean(Tagged.class);
    Methods plain = app.start();
    app.context.getBean(Tagged.class).over(1, () -> plain.blocking(1, source));
    assertThat(app.core("c").keys()).containsExactly(1);
    app.context.getBean(TwoQCacheManager.class).evictTag("outer");
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void aPlainGetAndPutInsideTheLoadReachTheSourceAndKeepTheTag() throws Exception {
    app.context.registerBean(Tagged.class);
    app.start("twoq.defaults.ttl=10m", "twoq.defaults.refresh-after=5m");
    Tagged outer = app.context.getBean(Tagged.class);
    Callable<Object> byHand =
        () -> {
          Object found = app.cache("c").get(1, Object.class);
          if (found == null) {
            found = source.call();
            app.cache("c").put(1, found);
          }
          return found;
        };

    outer.over(1, byHand);
    app.passMinutes(6);
    assertThat(outer.over(1, byHand)).isEqualTo("row 2");
    app.context.getBean(TwoQCacheManager.class).evictTag("outer");
    assertThat(app.core("c").keys()).isEmpty();
  }
}
