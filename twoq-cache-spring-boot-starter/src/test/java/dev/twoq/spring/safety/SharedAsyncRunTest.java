package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;

/** What only futures and publishers can do to a run that is shared. */
@Timeout(20)
class SharedAsyncRunTest {
  private final Application app = new Application();

  @AfterEach
  void stop() {
    app.close();
  }

  private Methods start() {
    return app.start("twoq.defaults.sync=true");
  }

  @ParameterizedTest
  @EnumSource(names = {"FUTURE", "MONO", "FLUX"})
  void theRunGoesOnWhoeverCancels(Style style) throws Exception {
    Methods plain = start();
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<?> first = style.start(plain, 1, Mono.fromFuture(source));
    CompletableFuture<?> second = style.start(plain, 1, Mono.just("unused"));
    CompletableFuture<?> third = style.start(plain, 1, Mono.just("unused"));
    first.cancel(true);
    second.cancel(true);
    source.complete("v");
    assertThat(third.get()).isEqualTo("v");
    assertThat(app.core("c").peek(1)).isEqualTo(style.stored("v"));
  }

  @Test
  void theTurnIsTakenOnSubscriptionAndWithItsContext() {
    Methods plain = start();
    Mono<Object> user = Mono.deferContextual(context -> Mono.just(context.get("user")));
    Mono<?> late = plain.mono(1, Mono.just("unused"));
    assertThat(plain.mono(1, user).contextWrite(Context.of("user", "ann")).block())
        .isEqualTo("ann");
    assertThat(late.block()).isEqualTo("ann");
    assertThat(plain.flux(2, user).contextWrite(Context.of("user", "bob")).blockLast())
        .isEqualTo("bob");
  }

  @Test
  void aPublisherMayAskForItsOwnKeyOnAnotherThread() {
    Methods plain = start();
    Mono<?> inner =
        Mono.defer(() -> plain.mono(1, Mono.just("v"))).subscribeOn(Schedulers.parallel());
    Mono<?> middle = Mono.defer(() -> plain.mono(1, inner)).subscribeOn(Schedulers.parallel());
    assertThat(plain.mono(1, middle).block(Duration.ofSeconds(5))).isEqualTo("v");
  }

  @Test
  void aRetryAfterAFailureRunsAgainAndIsCached() {
    AtomicInteger runs = new AtomicInteger();
    Mono<?> source =
        Mono.defer(
            () -> runs.incrementAndGet() == 1 ? Mono.error(new IOException()) : Mono.just("v"));
    Methods plain = start();
    assertThat(plain.mono(1, source).retry(1).block()).isEqualTo("v");
    runs.set(0);
    assertThat(plain.flux(2, source).retry(1).blockLast()).isEqualTo("v");
    assertThat(app.core("c").keys()).containsExactlyInAnyOrder(1, 2);
  }

  /** This is what {@code timeout(...).retry()} does. */
  @Test
  void subscribingAgainDoesNotLetAnEvictedRunIn() throws Exception {
    Queue<CompletableFuture<Object>> runs = new ConcurrentLinkedQueue<>();
    Mono<?> mono =
        start()
            .mono(
                1,
                Mono.fromFuture(
                    () -> {
                      CompletableFuture<Object> run = new CompletableFuture<>();
                      runs.add(run);
                      return run;
                    }));
    mono.subscribe().dispose();
    CompletableFuture<?> joined = mono.toFuture();
    assertThat(runs).hasSize(1);
    app.cache("c").evict(1);
    CompletableFuture<?> again = mono.toFuture();
    runs.remove().complete("old");
    assertThat(app.cache("c").get(1)).isNull();
    runs.remove().complete("new");
    assertThat(List.of(joined.get(), again.get())).isEqualTo(List.of("old", "new"));
  }
}
