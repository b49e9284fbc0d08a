package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Puts and evictions follow a write, whatever its caller or the other annotations do. */
@Timeout(20)
class EvictionsTest {
  private final Application app = new Application();

  @CacheConfig(cacheNames = "c")
  static class Writes {
    @Cacheable(key = "#p0")
    @CacheTag("'tag'")
    public String tagged(int id) {
      return "old";
    }

    @CacheEvict(key = "1")
    public Flux<Integer> flux(Flux<Integer> write) {
      return write;
    }

    @CacheEvict(key = "1")
    public Mono<?> mono(Mono<?> write) {
      return write;
    }

    @CacheEvict(key = "1")
    public CompletableFuture<?> evictLater(CompletableFuture<?> write) {
      return write;
    }

    @CachePut(key = "1")
    public CompletableFuture<?> putLater(CompletableFuture<?> write) {
      return write;
    }

    @CachePut(key = "1")
    public Object put(Callable<?> write) throws Exception {
      return write.call();
    }

    @Caching(put = {@CachePut(key = "1"), @CachePut(key = "2")})
    public Mono<String> putTwice() {
      return Mono.just("new");
    }

    @CachePut(key = "#result.noSuchProperty")
    @CacheEvict(key = "1")
    @CacheEvictEach
    @CacheEvictTag("'tag'")
    public Object failingPut(List<Integer> ids) {
      return ids.size() == 1 ? "new" : CompletableFuture.completedFuture("new");
    }
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private Writes start() {
    app.context.registerBean(Writes.class);
    app.start();
    app.cache("c").put(1, "old");
    return app.context.getBean(Writes.class);
  }

  @Test
  void aFluxGivesAllItsElementsAndThenEvicts() {
    Flux<Integer> write = start().flux(Flux.just(1, 2, 3));
    assertThat(
            write
                .doOnNext(element -> assertThat(app.core("c").keys()).isNotEmpty())
                .collectList()
                .block())
        .containsExactly(1, 2, 3);
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void aCancelledPublisherEvicts() {
    Writes writes = start();
    writes.mono(Mono.never()).subscribe().dispose();
    assertThat(app.core("c").keys()).isEmpty();
    app.cache("c").put(1, "old");
    assertThat(writes.flux(Flux.just(1, 2, 3)).blockFirst()).isOne();
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void aWriteWhoseFutureIsCancelledStillPutsAndEvicts() {
    Writes writes = start();
    CompletableFuture<String> put = new CompletableFuture<>();
    writes.putLater(put).cancel(true);
    put.complete("new");
    assertThat(app.core("c").peek(1)).isEqualTo("new");
    CompletableFuture<String> delete = new CompletableFuture<>();
    writes.evictLater(delete).cancel(true);
    delete.complete("gone");
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void aPublisherMakesAllItsPuts() {
    start().putTwice().block();
    assertThat(app.core("c").values()).containsExactly("new", "new");
  }

  @Test
  void aCachedFluxGivesItsElementsToEverySubscriber() {
    start();
    Methods plain = app.methods(Methods.Plain.class);
    for (int call = 0; call < 2; call++) {
      Flux<?> flux = plain.flux(2, Mono.just("v"));
      assertThat(Flux.<Object>concat(flux, flux).collectList().block(Duration.ofSeconds(5)))
          .containsExactly("v", "v");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void evictionsFollowAPutThatHasFailed(boolean async) {
    Writes writes = start();
    writes.tagged(2);
    app.cache("c").put(3, "old");
    assertThatThrownBy(
            () ->
                ((CompletableFuture<?>) writes.failingPut(async ? List.of(3, 4) : List.of(3)))
                    .join())
        .hasMessageContaining("noSuchProperty");
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void aPutThatAnotherWriteHasOvertakenLeavesNoValue() throws Exception {
    Writes writes = start();
    writes.put(
        () -> {
          CompletableFuture.runAsync(() -> app.cache("c").put(1, "second")).join();
          return "first";
        });
    assertThat(app.core("c").keys()).isEmpty();
  }

  @Test
  void whatTheMethodItselfWritesDoesNotOvertakeIt() throws Exception {
    Writes writes = start();
    writes.put(
        () -> {
          app.cache("c").clear();
          return writes.put(() -> "inner") + " and outer";
        });
    assertThat(app.core("c").peek(1)).isEqualTo("inner and outer");
  }
}
