package dev.twoq.spring.findings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;

/** {@code copy} and {@code verify} together with other features. */
@Timeout(60)
class CombinedSettingsTest {
  private final Application app = new Application();

  static class Shelf {
    @Cacheable(cacheNames = "c", key = "#id")
    public Flux<StringBuilder> flux(int id, Flux<StringBuilder> source) {
      return source;
    }

    @CachePut(cacheNames = "c", key = "#id")
    public Flux<StringBuilder> putFlux(int id, Flux<StringBuilder> source) {
      return source;
    }

    @Cacheable(cacheNames = "futures", key = "#id", sync = true)
    public CompletableFuture<StringBuilder> future(
        int id, CompletableFuture<StringBuilder> source) {
      return source;
    }

    @Cacheable(cacheNames = "owners", key = "#id")
    @CacheTag("#result")
    public String owner(int id, Supplier<String> source) {
      return source.get();
    }

    @Cacheable(cacheNames = "pages", key = "#id")
    public String page(int id, Supplier<String> source) {
      return source.get();
    }

    @CacheEvictTag("#tag")
    public void evictTag(String tag) {}

    @CacheableEach(cacheNames = "each", key = "#each")
    public Map<Integer, String> each(Collection<Integer> ids, Callable<Map<Integer, String>> source)
        throws Exception {
      return source.call();
    }

    @Cacheable("arrays")
    public int arrays(String name, int[] numbers, String... more) {
      return 0;
    }
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private static Flux<StringBuilder> letters() {
    return Flux.just("a", "b").map(StringBuilder::new);
  }

  private static List<String> changing(Flux<StringBuilder> elements) {
    return elements.map(each -> each.append('!').toString()).collectList().block();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theFirstSubscriberToAFluxCannotChangeWhatIsCached(boolean sync) {
    Shelf shelf = app.start("twoq.defaults.copy=true twoq.defaults.sync=" + sync, Shelf.class);

    assertThat(changing(shelf.flux(1, letters()))).containsExactly("a!", "b!");
    assertThat(changing(shelf.putFlux(2, letters()))).containsExactly("a!", "b!");

    assertThat(changing(shelf.flux(1, Flux.empty()))).containsExactly("a!", "b!");
    assertThat(changing(shelf.flux(2, Flux.empty()))).containsExactly("a!", "b!");
  }

  @Test
  void aCopiedFluxThatFailsStillGivesItsElementsFirst() {
    Shelf shelf = app.start("twoq.defaults.copy=true", Shelf.class);
    List<Object> seen = new ArrayList<>();

    shelf
        .flux(1, letters().concatWith(Flux.error(new IOException())))
        .subscribe(each -> seen.add(each.toString()), failure -> seen.add(failure.getClass()));

    assertThat(seen).containsExactly("a", "b", IOException.class);
  }

  @Test
  void aStaleValueThatStandsInForASlowLoadIsCopied() {
    Shelf shelf =
        app.start(
            "twoq.defaults.copy=true twoq.defaults.ttl=1m twoq.defaults.stale-if-error=1h twoq.defaults.load-timeout=10ms",
            Shelf.class);
    shelf.future(1, CompletableFuture.completedFuture(new StringBuilder("a"))).join();
    app.nanos.addAndGet(Duration.ofMinutes(2).toNanos());

    afterTheTimeout(shelf).append('!');

    assertThat(afterTheTimeout(shelf)).hasToString("a");
  }

  private StringBuilder afterTheTimeout(Shelf shelf) {
    CompletableFuture<StringBuilder> result = shelf.future(1, new CompletableFuture<>());
    app.nanos.addAndGet(Duration.ofSeconds(1).toNanos());
    return result.orTimeout(10, TimeUnit.SECONDS).join();
  }

  @Test
  void aPageInheritsTheTagsOfTheFreshResultThatAVerifiedHitGaveIt() {
    Shelf shelf = app.start("twoq.caches.owners.verify=100%", Shelf.class);
    shelf.owner(1, () -> "ann");
    Supplier<String> sold =
        () -> {
          Contexts.cache(app.context, "owners").evict(1);
          return "bob";
        };

    assertThat(shelf.page(1, () -> shelf.owner(1, sold))).isEqualTo("bob");
    shelf.evictTag("bob");

    assertThat(shelf.page(1, () -> "robert")).isEqualTo("robert");
  }

  @Test
  void aVerifiedCollectionThrowsWhatTheLoadOfItsMissesThrew() throws Exception {
    Shelf shelf = app.start("twoq.defaults.verify=100% twoq.defaults.copy=true", Shelf.class);
    shelf.each(List.of(1), () -> Map.of(1, "a"));
    Callable<Map<Integer, String>> failing =
        () -> {
          throw new IOException();
        };

    assertThatIOException().isThrownBy(() -> shelf.each(List.of(1, 2), failing));
    assertThat(shelf.each(List.of(1), failing)).containsEntry(1, "a");
  }

  @Test
  void arraysAmongTheArgumentsAreSoundKeys() {
    Shelf shelf = app.start("", Shelf.class);

    for (int i = 0; i < 5; i++) {
      shelf.arrays("name" + i, new int[] {1}, "a", "b");
    }

    assertThat(app.findings()).isEmpty();
  }
}
