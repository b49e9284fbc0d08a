package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The seam's switch. */
class SwitchTest {
  private final List<String> heard = new ArrayList<>();
  private final TwoQCache<Object, Object> cache =
      TwoQCache.builder()
          .allowNullValues(false)
          .removalListener((key, value, cause) -> heard.add(value + " " + cause))
          .build();
  private final Engine<Object, Object> engine = Engine.of(cache);

  @Test
  void aCacheThatIsOffKeepsNothingUntilItIsOnAgain() {
    cache.put(0, "old");
    engine.switchTo(false);
    cache.put(1, "put");
    cache.put(1, null);
    assertThat(cache.putIfAbsent(2, "absent")).isNull();
    assertThat(cache.get(3, key -> "loaded")).isEqualTo("loaded");
    assertThat(cache.getAsync(4, CompletableFuture::completedFuture).join()).isEqualTo(4);
    assertThat(cache.getAll(List.of(5), keys -> Map.of(5, 5))).containsOnlyKeys(5);
    engine.openMiss(6, false).complete("filled");
    engine.openMiss(7, false).completeAsWrite("written", null);
    assertThat(cache.keys()).isEmpty();
    assertThat(heard).containsExactly("old EXPLICIT");

    engine.switchTo(true);
    cache.put(1, "kept");
    assertThat(cache.values()).containsExactly("kept");
  }

  @Test
  void aMissIsOutdatedByTheSwitchAndByAWriteWhileTheCacheIsOff() {
    Miss<Object> before = engine.openMiss(1, false);
    engine.switchTo(false);
    Miss<Object> during = engine.openMiss(2, false);
    cache.put(2, "newer");
    engine.switchTo(true);
    before.complete("old");
    during.complete("old");
    assertThat(cache.keys()).isEmpty();
  }

  @Test
  void theMissesOfACacheThatIsOffDoNotMisleadItsAdvisor() {
    TwoQCache<Object, Object> advised = TwoQCache.builder().size(100).advisor(true).build();
    Runnable traffic =
        () -> IntStream.range(0, 40_000).forEach(i -> advised.get(i % 50, key -> key));
    Engine.of(advised).switchTo(false);
    traffic.run();
    assertThat(advised.advice().orElseThrow().ready()).isFalse();
    traffic.run();
    Engine.of(advised).switchTo(true);
    traffic.run();
    assertThat(advised.advice().orElseThrow().hitRatio()).isGreaterThan(0.99);
  }
}
