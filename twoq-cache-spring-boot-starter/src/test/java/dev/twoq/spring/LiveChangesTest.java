package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Expiry;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagerAccess;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cloud.context.environment.EnvironmentChangeEvent;
import org.springframework.context.ConfigurableApplicationContext;

/** The switch, an operator and a refresh, where they meet. */
@ExtendWith(OutputCaptureExtension.class)
class LiveChangesTest {

  private static CacheRegistry registry(ConfigurableApplicationContext context) {
    return ManagerAccess.registryOf(context.getBean(CacheManager.class));
  }

  private static Map<String, Object> settings(ConfigurableApplicationContext context) {
    return registry(context).getOrCreate("a").settings().values();
  }

  private static void refresh(ConfigurableApplicationContext context, String properties) {
    context.getEnvironment().getPropertySources().addFirst(Contexts.source(properties));
    context.publishEvent(new EnvironmentChangeEvent(Set.of()));
  }

  @Test
  void aRefreshDoesNotApplyABoundThatIsMeantForAnotherWeigher() {
    Weigher<Object, Object> rows = (key, value) -> 1;
    Weigher<Object, Object> bytes = (key, value) -> 100_000;
    Contexts.withSources("twoq.caches.a.max-weight=100 twoq.caches.a.weigher=rows")
        .withBean("rows", Weigher.class, () -> rows)
        .withBean("bytes", Weigher.class, () -> bytes)
        .run(
            context -> {
              refresh(context, "twoq.caches.a.max-weight=64MB twoq.caches.a.weigher=bytes");
              assertThat(settings(context))
                  .containsEntry("weigher", "rows")
                  .containsEntry("maxWeight", 100L);
            });
  }

  @Test
  void aRefreshDoesNotSwitchOnACacheWithoutItsLifetime() {
    Contexts.withSources("spring.cache.caffeine.spec=maximumSize=5,expireAfterWrite=0s")
        .run(
            context -> {
              Contexts.cache(context, "a");
              refresh(context, "spring.cache.caffeine.spec=maximumSize=5,expireAfterWrite=5s");
              assertThat(settings(context))
                  .matches(now -> now.containsKey("ttl") || now.get("enabled").equals(false));
            });
  }

  @Test
  void anOperatorsPolicyOutlastsARefreshOfARatio() {
    Contexts.withSources("twoq.caches.a.size=100")
        .run(
            context -> {
              new CacheAdmin(registry(context))
                  .retune("a", Tuning.keep().withPolicy(EvictionPolicy.LRU));
              refresh(context, "twoq.defaults.ghost-ratio=0.9");
              assertThat(settings(context)).containsEntry("policy", EvictionPolicy.LRU);
            });
  }

  @Test
  void anOperatorsRatioOutlastsARefreshOfTheOther() {
    Contexts.withSources("twoq.caches.a.size=100")
        .run(
            context -> {
              new CacheAdmin(registry(context)).retune("a", Tuning.keep().withRecentRatio(0.6));
              refresh(context, "twoq.caches.a.ghost-ratio=0.9");
              assertThat(settings(context)).containsEntry("recentRatio", 0.6);
            });
  }

  @Test
  void aRefreshOfTheTypeIsNamed(CapturedOutput output) {
    Contexts.withSources("twoq.caches.a.size=100")
        .run(context -> refresh(context, "spring.cache.type=none"));
    assertThat(output.getAll().contains("spring.cache.type")).isTrue();
  }

  @Test
  void aRefreshCanSwitchOffACacheThatCannotBeBuilt() {
    Contexts.withSources("twoq.caches.a.size=100")
        .run(
            context -> {
              refresh(context, "twoq.caches.a.enabled=false twoq.caches.a.stale-if-error=1m");
              assertThat(settings(context)).containsEntry("enabled", false);
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLoadThatBeganWhileTheCacheWasOffIsNotKept(boolean written) {
    Contexts.with("twoq.caches.a.size=5")
        .run(
            context -> {
              Cache cache = Contexts.cache(context, "a");
              new CacheAdmin(registry(context)).switchTo("a", false);
              CompletableFuture<String> slow = new CompletableFuture<>();
              CompletableFuture<String> call = cache.retrieve(1, () -> slow);
              if (written) {
                cache.putIfAbsent(1, "new");
              }
              new CacheAdmin(registry(context)).switchTo("a", true);
              slow.complete("old");
              call.join();
              assertThat(cache.get(1, String.class)).isNull();
            });
  }

  private static void starts(ApplicationContextRunner runner) {
    runner.run(
        context -> {
          assertThat(context.getStartupFailure()).isNull();
          assertThat(Contexts.cache(context, "a").get(1, () -> "value")).isEqualTo("value");
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "twoq.caches.a.enabled=false twoq.caches.a.max-weight=1MB twoq.caches.a.weigher=onlyInProd",
        "twoq.caches.a.enabled=false twoq.caches.a.expiry=onlyInProd",
        "twoq.caches.a.enabled=false twoq.caches.a.removal-listener=onlyInProd",
        "twoq.defaults.enabled=false twoq.defaults.max-weight=1MB",
        "twoq.defaults.enabled=false twoq.defaults.removal-listener=onlyInProd"
      })
  void aCacheThatIsOffNeedsNoBeans(String properties) {
    starts(Contexts.with(properties.split(" ", -1)));
  }

  @Test
  void aCacheThatIsOffDoesNotAskItsExpiry() {
    Expiry<Object, Object> broken =
        (key, value) -> {
          throw new IllegalStateException("the expiry was asked");
        };
    starts(
        Contexts.with("twoq.caches.a.enabled=false", "twoq.caches.a.expiry=broken")
            .withBean("broken", Expiry.class, () -> broken));
  }
}
