package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.CacheStats;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Concurrent misses under {@code sync: true}. */
@Timeout(20)
class SharedRunTest {
  private final Application app = new Application();

  @AfterEach
  void stop() {
    app.close();
  }

  private Methods start() {
    return app.start("twoq.defaults.sync=true");
  }

  @InEveryStyle
  void oneRunServesAllWhateverTheAnnotations(Style style) throws Exception {
    start();
    for (Class<? extends Methods> type :
        List.of(Methods.Plain.class, Methods.Several.class, Methods.Combined.class)) {
      String key = type.getSimpleName();
      Caller first = Caller.running(style, app.methods(type), key);
      Caller second = Caller.waiting(style, app.methods(type), key);
      Caller third = Caller.waiting(style, app.methods(Methods.Sync.class), key);
      assertThat(List.of(first.finish("v"), second.result(), third.result())).containsOnly("v");
    }
    assertThat(app.core("far").keys()).containsExactlyInAnyOrder("Several", "far Combined");
    assertThat(app.core("c").stats())
        .extracting(CacheStats::misses, CacheStats::loadSuccesses)
        .containsExactly(9L, 3L);
  }

  @InEveryStyle
  void aCacheThatIsOffSharesNoRunAndKeepsNoResult(Style style) throws Exception {
    app.start("twoq.defaults.sync=true", "twoq.defaults.enabled=false");
    for (Class<? extends Methods> type : List.of(Methods.Plain.class, Methods.Sync.class)) {
      Caller first = Caller.running(style, app.methods(type), 1);
      Caller second = Caller.running(style, app.methods(type), 1);
      assertThat(List.of(first.finish("a"), second.finish("b"))).containsExactly("a", "b");
    }
    assertThat(app.core("c").size()).isZero();
  }

  @InEveryStyle
  void oppositeOrdersAndPutsWaitForNobody(Style style) throws Exception {
    start();
    Caller first = Caller.running(style, app.methods(Methods.Several.class), 1);
    Caller reversed = Caller.running(style, app.methods(Methods.Reversed.class), 1);
    Caller put = Caller.running(style, app.methods(Methods.BesidePut.class), 1);
    assertThat(List.of(first.finish("a"), reversed.finish("b"), put.finish("c")))
        .containsExactly("a", "b", "c");
  }

  @InEveryStyle
  void afterARejectedResultTheWaitersRunTogether(Style style) throws Exception {
    Methods plain = start();
    Caller first = Caller.running(style, plain, 1);
    Caller second = Caller.waiting(style, plain, 1);
    Caller third = Caller.waiting(style, plain, 1);
    assertThat(first.finish(null)).isNull();
    second.awaitRun();
    third.awaitRun();
    assertThat(List.of(second.finish("a"), third.finish("b"))).containsExactly("a", "b");
    assertThat(app.core("c").peek(1)).isEqualTo(style.stored("b"));
  }

  @InEveryStyle
  void aFailureIsSharedAndTheNextCallTriesAgain(Style style) throws Exception {
    Methods plain = start();
    IOException failure = new IOException();
    Caller first = Caller.running(style, plain, 1);
    Caller second = Caller.waiting(style, plain, 1);
    assertThatThrownBy(() -> first.fail(failure)).isSameAs(failure);
    assertThatThrownBy(second::result).isSameAs(failure);
    assertThat(style.call(plain, 1, () -> "v")).isEqualTo("v");
    assertThat(app.core("c").stats().loadFailures()).isOne();
  }

  @InEveryStyle
  void waitersGetTheStaleValueOfAnyCacheToo(Style style) throws Exception {
    app.start(
        "twoq.defaults.sync=true", "twoq.defaults.ttl=1m", "twoq.caches.far.stale-if-error=1h");
    Methods several = app.methods(Methods.Several.class);
    style.call(several, 1, () -> "old");
    app.passMinutes(2);
    Caller first = Caller.running(style, several, 1);
    Caller second = Caller.waiting(style, several, 1);
    assertThat(List.of(first.fail(new IOException()), second.result())).containsOnly("old");
    assertThat(app.core("c").peek(1)).isNull();
  }

  @InEveryStyle
  void aCallerAfterAnEvictionDoesNotJoinTheOldRun(Style style) throws Exception {
    Methods plain = start();
    Caller before = Caller.running(style, plain, 1);
    app.cache("c").evict(1);
    Caller after = Caller.running(style, plain, 1);
    before.finish("old");
    assertThat(app.cache("c").get(1)).isNull();
    assertThat(after.finish("new")).isEqualTo("new");
  }

  @InEveryStyle
  void aRunThatOutlastsTheTimeoutIsReplaced(Style style) throws Exception {
    Methods plain = app.start("twoq.defaults.sync=true", "twoq.defaults.load-timeout=1m");
    Caller stuck = Caller.running(style, plain, 1);
    app.passMinutes(1);
    assertThat(style.call(plain, 1, () -> "new")).isEqualTo("new");
    assertThat(stuck.finish("late")).isEqualTo("late");
    assertThat(app.core("c").peek(1)).isEqualTo(style.stored("new"));
    assertThat(app.core("c").stats().loadTimeouts()).isOne();
  }

  @Test
  void anInterruptFailsOnlyItsOwnCaller() throws Exception {
    Methods plain = start();
    Caller first = Caller.running(Style.BLOCKING, plain, 1);
    Caller second = Caller.waiting(Style.BLOCKING, plain, 1);
    Caller third = Caller.waiting(Style.BLOCKING, plain, 1);
    second.interrupt();
    assertThatThrownBy(second::result).isInstanceOf(InterruptedException.class);
    first.interrupt();
    assertThatThrownBy(first::result).isInstanceOf(InterruptedException.class);
    assertThat(third.finish("v")).isEqualTo("v");
  }

  @InEveryStyle
  void aMethodMayAskForItsOwnKey(Style style) throws Exception {
    Methods plain = start();
    assertThat(style.call(plain, 1, () -> style.call(plain, 1, () -> "v"))).isEqualTo("v");
    assertThat(app.core("c").peek(1)).isEqualTo(style.stored("v"));
  }

  @InEveryStyle
  void twoRunsMayAskForEachOthersKeys(Style style) throws Exception {
    Methods plain = start();
    CyclicBarrier both = new CyclicBarrier(2);
    Function<Integer, Callable<Object>> crossing =
        key ->
            () ->
                style.call(
                    plain,
                    key,
                    () -> {
                      both.await();
                      return style.call(plain, 1 - key, () -> "v");
                    });
    FutureTask<Object> other = new FutureTask<>(crossing.apply(0));
    new Thread(other).start();
    assertThat(List.of(crossing.apply(1).call(), other.get())).containsOnly("v");
  }
}
