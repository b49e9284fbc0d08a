package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.store.Internals;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How {@code asMap()} fits the cache's settings and statistics. */
@Timeout(60)
class MapViewTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private final FakeTicker ticker = new FakeTicker(0);
  private final List<String> removals = new ArrayList<>();

  private TwoQCacheBuilder<Object, Object> builder() {
    return TwoQCache.builder()
        .ticker(ticker)
        .removalListener((key, value, cause) -> removals.add(key + "=" + value + " " + cause));
  }

  @Test
  void aCachedNullIsAbsentUntilAWriteReplacesIt() {
    var cache = builder().build();
    var map = cache.asMap();
    cache.put("a", null);
    assertThat(map.containsKey("a")).isFalse();
    assertThat(map.size()).isZero();
    assertThat(map.replace("a", 1)).isNull();
    assertThat(map.computeIfPresent("a", (key, old) -> 1)).isNull();
    assertThat(cache.contains("a")).isTrue();

    assertThat(map.computeIfAbsent("a", key -> 2)).isEqualTo(2);
    assertThat(cache.peek("a")).isEqualTo(2);
    assertThat(removals).containsExactly("a=null REPLACED");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theListenerHearsOfEachValueThatLeaves(boolean timed) {
    var cache = (timed ? builder().ttl(MINUTE) : builder()).size(1).build();
    var map = cache.asMap();
    map.put("a", 1);
    map.replace("a", 2);
    map.compute("a", (key, same) -> same);
    map.merge("a", 3, (old, given) -> given);
    map.compute("a", (key, old) -> null);
    map.put("b", 4);
    map.put("c", 5);
    map.remove("c");
    assertThat(removals)
        .containsExactly(
            "a=1 REPLACED", "a=2 REPLACED", "a=3 EXPLICIT", "b=4 SIZE", "c=5 EXPLICIT");
    assertThat(cache.stats().puts()).isEqualTo(6);
  }

  @Test
  void theListenerMayWriteTheKeyThatWasComputed() {
    AtomicReference<Map<Object, Object>> map = new AtomicReference<>();
    map.set(builder().removalListener((k, v, cause) -> map.get().put(k, "back")).build().asMap());
    map.get().put("a", 1);
    map.get().compute("a", (key, old) -> null);
    assertThat(map.get()).containsEntry("a", "back");
  }

  @Test
  void aValueThatIsChangedInPlaceIsWeighedAgainAndLivesAnew() {
    var cache =
        TwoQCache.<String, List<Integer>>builder()
            .ticker(ticker)
            .ttl(MINUTE)
            .maxWeight(100)
            .weigher((key, list) -> list.size())
            .build();
    cache.put("a", new ArrayList<>(List.of(1)));
    ticker.advance(Duration.ofSeconds(40));
    cache
        .asMap()
        .compute(
            "a",
            (key, list) -> {
              list.add(2);
              return list;
            });
    ticker.advance(Duration.ofSeconds(59));
    assertThat(cache.snapshot().weight()).isEqualTo(2);
    ticker.advance(Duration.ofSeconds(1));
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void writesBorrowFromTheBudgetAndStayWithinIt() {
    MemoryBudget budget = MemoryBudget.of(256 << 10);
    var caches = List.of(builder().budget(budget).build(), builder().budget(budget).build());
    for (int key = 0; key < 400; key++) {
      caches.get(key % 2).asMap().computeIfAbsent(key, absent -> new byte[2000]);
    }
    long bytes = 0;
    for (var cache : caches) {
      assertThat(cache.size()).isGreaterThan(10);
      bytes += cache.snapshot().bytes().orElseThrow();
      Internals.assertConsistent(cache);
    }
    assertThat(bytes).isLessThanOrEqualTo(budget.bytes());
    assertThat(removals).hasSize(400 - (int) (caches.get(0).size() + caches.get(1).size()));
  }

  @Test
  void onlyComputeIfAbsentCountsHitsMissesAndLoads() {
    var cache = builder().build();
    var map = cache.asMap();
    map.put("a", 1);
    assertThat(map.get("a")).isEqualTo(1);
    assertThat(map.get("b")).isNull();
    map.merge("a", 2, (old, given) -> given);
    assertThat(cache.stats().hits() + cache.stats().misses()).isZero();

    map.computeIfAbsent("a", key -> 3);
    map.computeIfAbsent(
        "b",
        key -> {
          ticker.advance(MINUTE);
          return 4;
        });
    assertThatThrownBy(() -> map.computeIfAbsent("c", key -> raise(new IOException())))
        .isInstanceOf(IOException.class);
    assertThat(cache.stats())
        .returns(1L, CacheStats::hits)
        .returns(2L, CacheStats::misses)
        .returns(1L, CacheStats::loadSuccesses)
        .returns(1L, CacheStats::loadFailures)
        .returns(MINUTE, CacheStats::loadTime);
  }

  @Test
  void getIsAUseButIterationIsNot() {
    var cache = builder().policy(EvictionPolicy.LRU).timeToIdle(MINUTE).build();
    var map = cache.asMap();
    map.put("a", 1);
    map.put("b", 2);
    ticker.advance(Duration.ofSeconds(40));
    assertThat(map.get("a")).isEqualTo(1);
    assertThat(map.containsKey("b") && map.entrySet().contains(Map.entry("b", 2))).isTrue();
    assertThat(List.copyOf(map.keySet())).containsExactly("b", "a");
    ticker.advance(Duration.ofSeconds(40));
    assertThat(cache.keys()).containsExactly("a");
  }

  @Test
  void aValueThatIsDueForRefreshIsReturnedAndStaysDue() {
    var cache = builder().refreshAfter(MINUTE).build();
    cache.put("a", 1);
    ticker.advance(MINUTE);
    assertThat(cache.asMap().get("a")).isEqualTo(1);
    assertThat(cache.asMap().computeIfAbsent("a", key -> 2)).isEqualTo(1);
    assertThat(cache.get("a", key -> 3)).isEqualTo(3);
  }

  @Test
  void removeAlsoDropsAValueThatIsKeptForFailedLoads() {
    var cache = builder().ttl(MINUTE).staleIfError(MINUTE).build();
    cache.put("a", 1);
    ticker.advance(MINUTE);
    assertThat(cache.asMap().remove("a")).isNull();
    assertThatThrownBy(() -> cache.get("a", key -> raise(new IOException())))
        .isInstanceOf(LoadException.class);
    assertThat(removals).containsExactly("a=1 EXPIRED");
  }

  @Test
  void aSwitchedOffCacheRunsFunctionsAndKeepsNothing() {
    var cache = builder().build();
    var map = cache.asMap();
    Engine.of(cache).switchTo(false);
    assertThat(map.put("a", 1)).isNull();
    assertThat(map.merge("a", 2, (old, given) -> 0)).isEqualTo(2);
    assertThat(map.computeIfAbsent("a", key -> 3)).isEqualTo(3);
    assertThat(map).isEmpty();

    map.compute(
        "a",
        (key, old) -> {
          Engine.of(cache).switchTo(true);
          return 4;
        });
    assertThat(map).isEmpty();
    assertThat(removals).isEmpty();
  }

  @Test
  void aFunctionOrWeigherThatThrowsLeavesTheEntryAndTheKeyFree() {
    var cache = builder().maxWeight(10).weigher((key, value) -> (int) value).build();
    var map = cache.asMap();
    map.put("a", 1);
    Error error = new AssertionError();
    assertThatThrownBy(() -> map.compute("a", (key, old) -> raise(error))).isSameAs(error);
    assertThatThrownBy(() -> map.compute("b", (key, old) -> -1))
        .isInstanceOf(IllegalArgumentException.class);
    Internals.assertConsistent(cache);
    cache.get("b", key -> 2);
    assertThat(map).isEqualTo(Map.of("a", 1, "b", 2));
    assertThat(map.put("a", 3)).isEqualTo(1);
  }

  @Test
  void entriesInTheWriteBufferAreInTheMap() {
    var cache = TwoQCache.<String, Integer>builder().size(1 << 16).build();
    assertThat(Internals.openWriteBuffer(cache)).isTrue();
    for (String key : List.of("a", "b", "c")) {
      cache.put(key, 1);
      assertThat(Internals.isWaiting(cache, key)).isTrue();
      switch (key) {
        case "a" -> assertThat(cache.asMap().merge(key, 1, Integer::sum)).isEqualTo(2);
        case "b" -> assertThat(cache.asMap().replace(key, 1, 3)).isTrue();
        default -> assertThat(cache.asMap().get(key)).isEqualTo(1);
      }
    }
    assertThat(Map.copyOf(cache.asMap())).isEqualTo(Map.of("a", 2, "b", 3, "c", 1));
  }

  @Test
  void anIteratorSkipsWhatHasGoneAndReadsTheLatestValues() {
    var cache = builder().build();
    List.of("a", "b", "c").forEach(key -> cache.put(key, 1));
    Iterator<Map.Entry<Object, Object>> entries = cache.asMap().entrySet().iterator();
    assertThat(entries.next().setValue(2)).isEqualTo(1);
    cache.remove("b");
    cache.put("c", 3);
    assertThat(entries.next()).isEqualTo(Map.entry("c", 3));
    entries.remove();
    assertThat(entries.hasNext()).isFalse();
    assertThat(cache.asMap()).isEqualTo(Map.of("a", 2));
  }

  @Test
  void aStreamSurvivesAChangeOfSize() {
    var cache = builder().build();
    List.of("a", "b", "c").forEach(key -> cache.put(key, 1));
    assertThat(cache.asMap().keySet().stream().map(key -> cache.remove("c")).toList())
        .containsExactly(true, false);
  }

  @Test
  void removeIfLeavesAValueThatItHasNotTested() {
    var map = builder().build().asMap();
    map.put("a", 1);
    assertThat(map.values().removeIf(value -> map.put("a", 2) != null)).isFalse();
    assertThat(map.entrySet().removeIf(entry -> map.put("a", 3) != null)).isFalse();
    assertThat(map).containsEntry("a", 3);
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> Object raise(Throwable failure) throws T {
    throw (T) failure;
  }
}
