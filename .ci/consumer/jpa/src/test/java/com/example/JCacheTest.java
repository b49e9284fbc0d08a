package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.jcache.TwoQConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.cache.CacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.test.annotation.DirtiesContext;

/** Our JCache provider serves Spring's annotations and Hibernate, in the place of Ehcache. */
@SpringBootTest(
    properties = {
      "spring.cache.type=jcache",
      "spring.jpa.properties.hibernate.cache.use_query_cache=true",
      "twoq.defaults.size=50",
      "twoq.defaults.ttl=1h",
      "twoq.defaults.recent-ratio=0.3",
      "twoq.caches.named.size=7",
      "twoq.caches.ratioless.policy=fifo"
    })
@DirtiesContext
class JCacheTest extends BankTests {
  private CacheSnapshot create(String name) {
    return jcache
        .createCache(name, new TwoQConfiguration<>().setSize(20).setPolicy(EvictionPolicy.LRU))
        .unwrap(CacheSnapshot.class);
  }

  private long capacityOf(String name) {
    return jcache.getCache(name).unwrap(CacheSnapshot.class).capacity();
  }

  @Test
  void codeOverridesTheDefaultsAndGivesWayToTheCachesOwnProperties(
      @Autowired CacheManager springs) {
    assertThat(springs).isInstanceOf(JCacheCacheManager.class);
    assertThat(capacityOf(JCaches.RATES)).isEqualTo(50);
    assertThat(create("unnamed").capacity()).isEqualTo(20);
    assertThat(create("named"))
        .extracting(CacheSnapshot::capacity, CacheSnapshot::policy)
        .containsExactly(7L, EvictionPolicy.LRU);
  }

  @Test
  void aRatioGivesWayToAPolicyThatHasNone() {
    assertThat(
            jcache
                .createCache("ratioless", new TwoQConfiguration<>().setRecentRatio(0.2))
                .unwrap(CacheSnapshot.class)
                .policy())
        .isEqualTo(EvictionPolicy.FIFO);
  }

  @Test
  void hibernatesTimestampsAreOutOfTheSettingsReach() {
    assertThat(capacityOf("default-update-timestamps-region")).isEqualTo(10_000);
  }

  @Test
  void aDestroyedCacheLeavesNoMetersAndFreesItsName(@Autowired MeterRegistry meters) {
    for (int round = 0; round < 2; round++) {
      create("passing");
      assertThat(meters.find("twoq.capacity").tag("cache", "passing").gauges()).hasSize(1);
      jcache.destroyCache("passing");
      assertThat(meters.find("twoq.capacity").tag("cache", "passing").gauges()).isEmpty();
    }
  }
}
