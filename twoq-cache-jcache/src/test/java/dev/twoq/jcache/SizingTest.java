package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.EvictionPolicy;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SizingTest {
  private final TwoQCachingProvider provider = new TwoQCachingProvider();
  private final TwoQConfiguration<Integer, Integer> config = new TwoQConfiguration<>();

  @AfterEach
  void close() {
    provider.close();
  }

  private Cache<Integer, Integer> create(Configuration<Integer, Integer> configuration) {
    return provider.getCacheManager().createCache("sized", configuration);
  }

  private static void fill(Cache<Integer, Integer> cache, int from, int to) {
    IntStream.range(from, to).forEach(key -> cache.put(key, key));
  }

  @Test
  void aStandardConfigurationIsBoundedToo() {
    Cache<Integer, Integer> cache = create(new MutableConfiguration<>());
    fill(cache, 0, 10_050);
    assertThat(cache).hasSize(10_000);
  }

  @Test
  void evictionsKeepTheSizeAndShowInJmx() throws Exception {
    Cache<Integer, Integer> cache = create(config.setSize(10).setStatisticsEnabled(true));
    fill(cache, 0, 25);
    assertThat(cache).hasSize(10);
    ObjectName bean =
        new ObjectName("javax.cache:type=CacheStatistics,CacheManager=twoq.default,Cache=sized");
    assertThat(ManagementFactory.getPlatformMBeanServer().getAttribute(bean, "CacheEvictions"))
        .isEqualTo(15L);
  }

  @ParameterizedTest
  @CsvSource({"TWO_Q, true", "LRU, false"})
  void thePolicyDecidesWhetherAHotKeySurvivesAScan(EvictionPolicy policy, boolean survives) {
    Cache<Integer, Integer> cache = create(config.setSize(8).setPolicy(policy));
    cache.put(-1, -1);
    cache.get(-1);
    fill(cache, 0, 100);
    assertThat(cache.containsKey(-1)).isEqualTo(survives);
  }

  @Test
  void theRatiosReachThePolicy() {
    CacheSnapshot snapshot =
        create(config.setRecentRatio(0.1).setGhostRatio(0.9)).unwrap(CacheSnapshot.class);
    assertThat(snapshot.recentRatio()).hasValue(0.1);
    assertThat(snapshot.ghostRatio()).hasValue(0.9);
  }

  @Test
  void aBadSettingNamesItselfItsValueAndWhatIsAllowed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config.setSize(0))
        .withMessage("size is '0', but it must be at least 1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config.setRecentRatio(1.5))
        .withMessage("recentRatio is '1.5', but it must be a number from 0 to 1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config.setGhostRatio(Double.NaN))
        .withMessage("ghostRatio is 'NaN', but it must be a number from 0 to 1");
  }

  @Test
  void aRatioThatThePolicyLacksCreatesNoCache() {
    config.setPolicy(EvictionPolicy.LRU).setGhostRatio(0.5);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> create(config))
        .withMessageContainingAll("ghostRatio", "0.5", "lru");
    assertThat(provider.getCacheManager().getCacheNames()).isEmpty();
  }

  @Test
  @SuppressWarnings("unchecked")
  void aCacheKeepsItsOwnCopyOfTheConfiguration() {
    Cache<Integer, Integer> cache = create(config.setSize(7));
    config.setSize(8);
    cache.getConfiguration(TwoQConfiguration.class).setSize(9);
    assertThat(cache.getConfiguration(TwoQConfiguration.class).getSize()).hasValue(7);
  }
}
