package dev.twoq.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.safety.Wrappers;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;

/** A manager that a post-processor has replaced. */
class WrappedManagerTest {
  static class Service {
    private int calls;

    @Cacheable("a")
    public Integer call(String key) {
      return ++calls;
    }
  }

  private static UnaryOperator<CacheManager> wrapper(String kind) {
    return manager -> {
      ProxyFactory proxy = new ProxyFactory(manager);
      proxy.setProxyTargetClass(kind.equals("class"));
      return kind.equals("wrapper")
          ? Wrappers.sealing(manager, () -> "")
          : (CacheManager) proxy.getProxy();
    };
  }

  private static ApplicationContextRunner application() {
    return Contexts.with("management.endpoints.web.exposure.include=twoq").withBean(Service.class);
  }

  private static void assertIsWatched(ApplicationContext context) {
    MeterRegistry meters = new SimpleMeterRegistry();
    context.getBean(TwoQMeterBinder.class).bindTo(meters);
    Service service = context.getBean(Service.class);
    assertThat(service.call("key")).isEqualTo(service.call("key"));
    assertThat(context.getBean(CacheDirectory.class).all()).containsOnlyKeys("a");
    assertThat(context).extracting(beans -> beans.getBean(TwoQEndpoint.class)).isNotNull();
    assertThat(context.getBean(HealthIndicator.class).health().getDetails().toString())
        .contains("size=1");
    assertThat(
            meters
                .get("cache.gets")
                .tags("result", "hit", "cache.manager", "cacheManager")
                .functionCounter()
                .count())
        .isOne();
  }

  @ParameterizedTest
  @CsvSource({
    "class, false",
    "class, true",
    "interface, false",
    "interface, true",
    "wrapper, false",
    "wrapper, true"
  })
  void keepsItsEndpointHealthAndMeters(String kind, boolean watchedFirst) {
    ApplicationContextRunner runner =
        application()
            .withInitializer(
                context ->
                    Wrappers.wrapManager(
                        (AnnotationConfigApplicationContext) context, wrapper(kind)));
    // The application's own beans are made before those of any auto-configuration.
    (watchedFirst ? runner.withBean(EarlyWatcher.class) : runner)
        .run(WrappedManagerTest::assertIsWatched);
  }

  record EarlyWatcher(CacheDirectory directory) {}

  @Configuration(proxyBeanMethods = false)
  static class Scoped {
    @Bean
    @Scope(proxyMode = ScopedProxyMode.TARGET_CLASS)
    TwoQCacheManager cacheManager() {
      return new TwoQCacheManager();
    }
  }

  @Test
  void aManagerBehindAScopedProxyIsListedOnce() {
    application().withUserConfiguration(Scoped.class).run(WrappedManagerTest::assertIsWatched);
  }

  @Test
  void aMockedManagerIsPassedOver() {
    application()
        .withBean(TwoQCacheManager.class, () -> mock(TwoQCacheManager.class))
        .run(context -> assertThat(context.getBean(CacheDirectory.class).all()).isEmpty());
  }
}
