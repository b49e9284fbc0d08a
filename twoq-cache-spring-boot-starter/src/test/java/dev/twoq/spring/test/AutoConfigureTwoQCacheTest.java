package dev.twoq.spring.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.TwoQCacheManagerFactory;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagerAccess;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.ContextHierarchy;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** The settings are those of production: they name a cluster, and beans that are not here. */
@SpringJUnitConfig(AutoConfigureTwoQCacheTest.Shop.class)
@TestPropertySource(properties = "spring.config.name=application-under-test")
@AutoConfigureTwoQCache
@DirtiesContext // Other tests look for threads that a context has left.
class AutoConfigureTwoQCacheTest {
  @Autowired Shop shop;
  @Autowired TestTicker ticker;
  @Autowired TwoQCacheManager cacheManager;

  static class Shop {
    private int runs;

    @Cacheable("products")
    public int product(int id) {
      return ++runs;
    }

    @Cacheable("quotes")
    public int quote() {
      return ++runs;
    }

    @Cacheable("checked")
    public String checked() {
      return "same";
    }
  }

  private static TwoQCache<?, ?> core(CacheManager manager, String name) {
    return (TwoQCache<?, ?>) manager.getCache(name).getNativeCache();
  }

  private static void assertFreshAndOnTheTicker(CacheManager manager, TestTicker ticker) {
    Cache cache = manager.getCache("products");
    assertThat(core(manager, "products").stats().puts()).isZero();
    assertThat(cache.get("left over")).isNull();
    cache.put(1, "v");
    ticker.advance(Duration.ofMinutes(10).minusNanos(1));
    assertThat(cache.get(1)).isNotNull();
    ticker.advance(Duration.ofNanos(1));
    assertThat(cache.get(1)).isNull();
    cache.put("left over", "v");
  }

  @BeforeEach
  void whatIsSetUpStays() {
    cacheManager.getCache("seeded").put(1, "v");
  }

  @RepeatedTest(2)
  void nothingIsLeftOfTheTestBefore() {
    TwoQCache<?, ?> products = core(cacheManager, "products");
    CacheRegistry registry = ManagerAccess.registryOf(cacheManager);
    assertThat(core(cacheManager, "seeded").size()).isOne();
    assertThat(products.snapshot().queues().values())
        .extracting(QueueOccupancy::size)
        .containsOnly(0L);
    assertThat(products.snapshot().stats()).isEqualTo(TwoQCache.builder().build().stats());
    assertThat(core(cacheManager, "quotes").snapshot().policy()).isEqualTo(EvictionPolicy.TWO_Q);
    assertThat(core(cacheManager, "quotes").capacity()).isEqualTo(10_000);
    assertThat(registry.find("quotes").isOn()).isTrue();
    assertThat(registry.find("products").settings().values())
        .containsEntry("ttl", Duration.ofMinutes(10));
    assertThat(registry.find("checked").staleness().overall().verified()).isZero();

    shop.checked();
    shop.checked();
    assertThat(registry.find("checked").staleness().overall().verified()).isOne();
    new CacheAdmin(registry).switchTo("quotes", false);
    cacheManager.retune("quotes", Tuning.keep().withSize(6).withPolicy(EvictionPolicy.ADAPTIVE));
    for (int id = 0; id < 5; id++) {
      shop.product(id);
    }
    shop.product(0);
    assertThat(products.stats().misses()).isEqualTo(6);
    assertThat(products.stats().ghostHits()).isOne();
    new CacheAdmin(registry).setTtl("products", Duration.ofSeconds(1), "1s");
  }

  @Test
  void aBackgroundRefreshHasEndedWhenItsCallerGetsTheOldValue() {
    int old = shop.quote();
    ticker.advance(Duration.ofMinutes(1));
    assertThat(shop.quote()).isEqualTo(old);
    assertThat(shop.quote()).isEqualTo(old + 1);
  }

  @Test
  void theTickerOnlyGoesForward() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ticker.advance(Duration.ofSeconds(-1)))
        .withMessageStartingWith("duration is PT-1S, but it must be from 0 to ");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ticker.advance(Duration.ofDays(300 * 365)));
  }

  @Test
  void noClusterIsJoined() {
    assertThat(ManagerAccess.registryOf(cacheManager).cluster()).isNull();
  }

  @EnableCaching
  static class OwnManagers {
    @Bean
    @Primary
    TwoQCacheManager fromFactory(TwoQCacheManagerFactory factory) {
      return factory.create();
    }

    @Bean
    TwoQCacheManager byHand() {
      TwoQCacheManager manager = new TwoQCacheManager();
      manager.configure("products", cache -> cache.ttl(Duration.ofMinutes(10)));
      return manager;
    }

    /** Its manager is no bean. */
    @Bean
    Supplier<CacheManager> hidden(TwoQCacheManagerFactory factory) {
      CacheManager manager = factory.create();
      return () -> manager;
    }

    @Bean
    Executor applicationTaskExecutor() {
      return task -> {};
    }
  }

  @Nested
  @ContextConfiguration(classes = OwnManagers.class)
  class WithManagersOfItsOwn {
    @RepeatedTest(2)
    void allAreResetAndFollowTheTicker(
        @Autowired ApplicationContext context, @Autowired Supplier<CacheManager> hidden) {
      TestTicker own = context.getBean(TestTicker.class);
      assertFreshAndOnTheTicker(context.getBean("fromFactory", CacheManager.class), own);
      assertFreshAndOnTheTicker(context.getBean("byHand", CacheManager.class), own);
      assertFreshAndOnTheTicker(hidden.get(), own);
      // The enclosing instance has another context.
      assertFreshAndOnTheTicker(cacheManager, ticker);
    }

    @Test
    void theApplicationsExecutorIsBypassed(@Autowired Shop own, @Autowired TestTicker time) {
      int old = own.quote();
      time.advance(Duration.ofMinutes(1));
      assertThat(List.of(own.quote(), own.quote())).containsExactly(old, old + 1);
    }
  }

  static class Child {}

  @Nested
  @ContextHierarchy(@ContextConfiguration(classes = Child.class))
  class InAChildContext {
    @RepeatedTest(2)
    void theParentsCachesAreResetAndFollowTheTicker(@Autowired ApplicationContext context) {
      assertThat(context.getParent()).isNotNull();
      assertFreshAndOnTheTicker(
          context.getBean(CacheManager.class), context.getBean(TestTicker.class));
    }
  }

  @AutoConfigurationPackage
  static class WholeApplication {}

  @Nested
  @ContextConfiguration(classes = WholeApplication.class)
  class InAnApplicationThatLacksEnableCaching {
    @Test
    void nothingIsCachedAsInProduction(@Autowired Shop own) {
      assertThat(own.product(1)).isNotEqualTo(own.product(1));
    }
  }
}
