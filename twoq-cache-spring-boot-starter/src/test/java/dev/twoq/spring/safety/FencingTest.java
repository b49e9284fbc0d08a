package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import reactor.core.publisher.Mono;

/** What may happen between a miss and its put. */
@Timeout(20)
class FencingTest {
  private final Application app = new Application();

  @AfterEach
  void stop() {
    app.close();
  }

  @InEveryStyle
  void aChangeOfTheKeyKeepsTheResultOut(Style style) throws Exception {
    Methods plain = app.start();
    Cache cache = app.cache("c");
    for (Runnable change :
        List.<Runnable>of(() -> cache.evict(1), cache::clear, cache::invalidate)) {
      Caller caller = Caller.running(style, plain, 1);
      change.run();
      assertThat(caller.finish("old")).isEqualTo("old");
      assertThat(cache.get(1)).isNull();
    }
    Caller caller = Caller.running(style, plain, 1);
    cache.put(1, "written");
    assertThat(caller.finish("old")).isEqualTo("old");
    assertThat(app.core("c").peek(1)).isEqualTo("written");
  }

  @InEveryStyle
  void changesOfOtherKeysAndCachesDoNot(Style style) throws Exception {
    app.start();
    Caller caller = Caller.running(style, app.methods(Methods.Several.class), 1);
    app.cache("c").put(2, "other");
    app.cache("c").evict(3);
    app.cache("far").evict(1);
    caller.finish("v");
    assertThat(app.core("c").peek(1)).isEqualTo(style.stored("v"));
    assertThat(app.cache("far").get(1)).isNull();
  }

  @InEveryStyle
  void concurrentMissesEachRunAndTheLaterResultStays(Style style) throws Exception {
    Methods plain = app.start();
    for (int first = 0; first < 2; first++) {
      List<Caller> callers =
          List.of(Caller.running(style, plain, first), Caller.running(style, plain, first));
      assertThat(callers.get(first).finish("v" + first)).isEqualTo("v" + first);
      assertThat(app.core("c").peek(first)).isEqualTo(style.stored("v" + first));
      callers.get(1 - first).finish("v" + (1 - first));
      assertThat(app.core("c").peek(first)).isEqualTo(style.stored("v1"));
    }
  }

  @InEveryStyle
  void aMissWithoutItsPutHoldsNothingAndHindersNobody(Style style) throws Exception {
    Methods plain = app.start();
    WeakReference<Object> failed =
        afterUse(
            key ->
                assertThatThrownBy(() -> style.call(plain, key, Application.FAILING))
                    .isInstanceOf(IOException.class));
    WeakReference<Object> rejected =
        afterUse(
            key -> assertThat(catchThrowable(() -> style.call(plain, key, () -> null))).isNull());
    awaitCollection(List.of(failed, rejected));
    assertThat(app.core("c").size()).isZero();
    style.call(plain, List.of(1), () -> "v");
    assertThat(app.core("c").size()).isOne();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallThatIsCancelledOrNeverSubscribedToHoldsNothingAndHindersNobody(boolean sync)
      throws Exception {
    Methods plain = app.start("twoq.defaults.sync=" + sync, "twoq.defaults.ttl=1h");
    List<WeakReference<Object>> keys =
        List.of(
            afterUse(key -> assertThat(plain.mono(key, Mono.just("unused"))).isNotNull()),
            afterUse(key -> assertThat(plain.flux(key, Mono.just("unused"))).isNotNull()),
            afterUse(
                key -> {
                  CompletableFuture<Object> source = new CompletableFuture<>();
                  plain.future(key, Mono.fromFuture(source)).cancel(true);
                  source.completeExceptionally(new IOException());
                }));
    assertThat(app.core("c").size()).isZero();
    awaitCollection(keys);
    assertThat(plain.mono(List.of(1), Mono.just("v")).block()).isEqualTo("v");
    assertThat(app.core("c").size()).isOne();
  }

  private static WeakReference<Object> afterUse(Consumer<Object> use) {
    Object key = new ArrayList<>(List.of(1));
    use.accept(key);
    return new WeakReference<>(key);
  }

  private void awaitCollection(List<WeakReference<Object>> keys) {
    await()
        .pollInterval(Duration.ofMillis(5))
        .until(
            () -> {
              System.gc();
              // Later misses sweep up after those that were collected.
              app.methods(Methods.Plain.class).blocking("another", () -> null);
              return keys.stream().allMatch(key -> key.get() == null);
            });
  }

  @Test
  void aSecondSubscriptionCannotBringBackWhatWasEvicted() {
    Mono<?> mono = app.start().mono(1, Mono.just("old"));
    mono.block();
    app.cache("c").evict(1);
    assertThat(mono.block()).isEqualTo("old");
    assertThat(app.cache("c").get(1)).isNull();
  }

  @Test
  void aCallThatNoConditionLetsInGetsTheMethodsOwnFuture() {
    app.start();
    AtomicBoolean cancelled = new AtomicBoolean();
    app.methods(Methods.Combined.class)
        .future("off", Mono.never().doOnCancel(() -> cancelled.set(true)))
        .cancel(true);
    assertThat(cancelled).isTrue();
  }
}
