package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.jcache.internal.CacheSource;
import dev.twoq.jcache.internal.JCacheManager;
import dev.twoq.jcache.internal.Sizing;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import org.junit.jupiter.api.Test;

/** What the supplier of a core cache can rely on. */
class SourceTest extends ProviderFixture {
  @Test
  void sizingSetsOnlyWhatTheApplicationChose() {
    config.setGhostRatio(0.7);
    manager
        .unwrap(JCacheManager.class)
        .setSource(
            new CacheSource() {
              @Override
              public TwoQCache<Object, Object> create(
                  String name, Sizing sizing, Consumer<TwoQCacheBuilder<Object, Object>> required) {
                TwoQCacheBuilder<Object, Object> builder =
                    TwoQCache.builder().size(33).policy(EvictionPolicy.TWO_Q_FULL).ghostRatio(0.2);
                sizing.applyTo(builder);
                required.accept(builder);
                return builder.build();
              }

              @Override
              public void release(String name) {}
            });
    CacheSnapshot snapshot = create().unwrap(CacheSnapshot.class);
    assertThat(snapshot.capacity()).isEqualTo(33);
    assertThat(snapshot.policy()).isEqualTo(EvictionPolicy.TWO_Q_FULL);
    assertThat(snapshot.ghostRatio()).hasValue(0.7);
  }

  @Test
  void eachCacheIsReleasedOnce() {
    Cache<Integer, String> closed = manager.createCache("closed", config);
    manager.createCache("destroyed", config);
    manager.createCache("left", config).put(1, "a");
    closed.close();
    closed.close();
    manager.destroyCache("destroyed");
    manager.close();
    assertThat(released).containsExactly("closed", "destroyed", "left");
    assertThat(core.size()).isZero();
  }

  @Test
  void getsCountInTheCoreAndLookingAroundDoesNot() {
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    cache.get(1);
    cache.get(2);
    cache.getAll(Set.of(1, 3, 4));
    cache.containsKey(1);
    cache.containsKey(2);
    assertThat(cache).hasSize(1);
    assertThat(core.keys()).containsExactly(1);
    assertThat(core.stats().hits()).isEqualTo(2);
    assertThat(core.stats().misses()).isEqualTo(3);
  }

  @Test
  void aReadThroughOrAProcessorCountsOnce() {
    readThrough(key -> key == 9 ? null : "loaded");
    Cache<Integer, String> cache = create();
    for (int round = 0; round < 2; round++) {
      cache.get(1);
      cache.getAll(Set.of(2, 9));
      cache.invoke(3, (entry, arguments) -> entry.getValue());
    }
    assertThat(core.keys()).containsExactlyInAnyOrder(1, 2, 3);
    assertThat(core.stats().hits()).isEqualTo(3);
    assertThat(core.stats().misses()).isEqualTo(5);
  }

  @Test
  void aCoreThatIsSwitchedOffStillLoadsAndWrites() {
    Map<Integer, String> table = new HashMap<>();
    readThrough(table::get);
    writeThrough(table::put);
    Cache<Integer, String> cache = create();
    ((Engine<?, ?>) core).switchTo(false);
    cache.put(1, "a");
    assertThat(cache.get(1)).isEqualTo("a");
    assertThat(cache.containsKey(1)).isFalse();
  }

  @Test
  void anEntryWeighsWhatItsValueDoes() {
    properties = builder -> builder.maxMemory(1 << 20);
    config.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.ONE_HOUR));
    Cache<Integer, String> cache = create();
    cache.put(1, "a");
    assertThat(core.snapshot().weight()).isLessThan(300);
    cache.put(1, "a".repeat(10_000));
    assertThat(core.snapshot().weight()).isBetween(10_000L, 10_300L);
  }

  @Test
  void theCoreIsNotHandedOut() {
    Cache<Integer, String> cache = create();
    assertThatIllegalArgumentException().isThrownBy(() -> cache.unwrap(TwoQCache.class));
  }
}
