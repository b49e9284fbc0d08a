package dev.twoq.spring.internal.registry;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.verify;

import dev.twoq.cache.RemovalListener;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.support.Threads;
import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;

class CacheCreationTest {
  private final AtomicInteger beansMade = new AtomicInteger();
  private final AtomicReference<TwoQCacheManager> manager = new AtomicReference<>();
  private final AtomicReference<Runnable> insideNextBean = new AtomicReference<>(() -> {});

  /** The listener is a prototype, so one is made each time that the settings are resolved. */
  private ApplicationContextRunner withListenerBean(String... properties) {
    CacheManagerCustomizer<TwoQCacheManager> capture = manager::set;
    return Contexts.with(properties)
        .withPropertyValues("twoq.defaults.removal-listener=listener")
        .withBean(CacheManagerCustomizer.class, () -> capture)
        .withBean(
            "listener",
            RemovalListener.class,
            () -> {
              beansMade.incrementAndGet();
              insideNextBean.getAndSet(() -> {}).run();
              return (key, value, cause) -> {};
            },
            definition -> definition.setScope(BeanDefinition.SCOPE_PROTOTYPE));
  }

  @Test
  void aNameOutsideTheClosedSetIsRefusedBeforeItsSettingsAreRead() {
    withListenerBean("spring.cache.cache-names=a")
        .run(
            context -> {
              beansMade.set(0);
              assertThat(Contexts.cache(context, "other")).isNull();
              assertThat(beansMade).hasValue(0);
            });
  }

  @Test
  void aNameOverALimitIsRefusedBeforeItsSettingsAreRead() {
    withListenerBean("twoq.max-runtime-caches=0")
        .run(
            context -> {
              beansMade.set(0);
              assertThatThrownBy(() -> Contexts.cache(context, "x".repeat(257)))
                  .hasMessageContaining("at most 256");
              assertThatThrownBy(() -> Contexts.cache(context, "a"))
                  .hasMessageContaining("twoq.max-runtime-caches is 0");
              assertThat(beansMade).hasValue(0);
            });
  }

  @Test
  void aBeanIsMadeOnceAndMayWaitForACacheFromAnotherThread() {
    withListenerBean()
        .run(
            context -> {
              beansMade.set(0);
              insideNextBean.set(() -> onAnotherThread(() -> manager.get().getCache("inner")));
              assertThat(Contexts.cache(context, "outer")).isNotNull();
              assertThat(manager.get().getCacheNames()).containsExactly("inner", "outer");
              assertThat(beansMade).hasValue(2);
            });
  }

  @Test
  void theStartUpCheckMakesItsBeansOutsideTheLock() {
    AtomicReference<Collection<String>> names = new AtomicReference<>();
    insideNextBean.set(() -> onAnotherThread(() -> names.set(manager.get().getCacheNames())));
    withListenerBean().run(context -> assertThat(context).hasNotFailed());
    assertThat(names.get()).isEmpty();
  }

  @Test
  void theLimitHoldsWhenABeanTakesTheLastPlace() {
    withListenerBean("twoq.max-runtime-caches=1")
        .run(
            context -> {
              insideNextBean.set(() -> onAnotherThread(() -> manager.get().getCache("inner")));
              assertThatThrownBy(() -> Contexts.cache(context, "outer"))
                  .hasMessageContaining("twoq.max-runtime-caches is 1");
              assertThat(manager.get().getCacheNames()).containsExactly("inner");
            });
  }

  @Test
  void twoThreadsThatCreateOneNameGetOneCache() {
    withListenerBean("twoq.max-runtime-caches=1")
        .run(
            context -> {
              AtomicReference<Cache> winner = new AtomicReference<>();
              insideNextBean.set(
                  () -> onAnotherThread(() -> winner.set(manager.get().getCache("a"))));
              Cache loser = Contexts.cache(context, "a");
              assertThat(loser).isNotNull().isSameAs(winner.get());
            });
  }

  @Test
  void anExistingCacheIsFoundWhileAnotherIsBuilt() {
    try (TwoQCacheManager byHand = new TwoQCacheManager()) {
      Cache existing = byHand.getCache("a");
      AtomicReference<Cache> found = new AtomicReference<>();
      byHand.configure("b", builder -> onAnotherThread(() -> found.set(byHand.getCache("a"))));
      byHand.getCache("b");
      assertThat(found).hasValue(existing);
    }
  }

  @Test
  void thePropertiesOfACacheAreMergedOnce() {
    BeanPostProcessor spying =
        new BeanPostProcessor() {
          @Override
          public Object postProcessAfterInitialization(Object bean, String name) {
            return bean instanceof TwoQSettings ? spy(bean) : bean;
          }
        };
    Contexts.with("twoq.defaults.size=5")
        .withInitializer(context -> context.getBeanFactory().addBeanPostProcessor(spying))
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(5);
              verify(context.getBean(TwoQSettings.class)).cache("a");
            });
  }

  @Test
  void theExpiryThreadWaitsForTheFirstCache() {
    Set<Thread> others = expiryThreads();
    Contexts.with("twoq.defaults.ttl=1h")
        .run(
            context -> {
              assertThat(expiryThreads()).filteredOn(each -> !others.contains(each)).isEmpty();
              Contexts.cache(context, "a");
              assertThat(expiryThreads()).filteredOn(each -> !others.contains(each)).hasSize(1);
            });
  }

  @Test
  void theStartUpCheckLeavesNoTaskOnTheApplicationsScheduler() {
    ScheduledThreadPoolExecutor scheduler = Threads.timer("application");
    try (TwoQCacheManager byHand = new TwoQCacheManager()) {
      byHand.configureDefaults(builder -> builder.ttl(Duration.ofHours(1)).scheduler(scheduler));
      byHand.afterPropertiesSet();
      assertThat(scheduler.getPoolSize()).isZero();
      byHand.getCache("a");
      assertThat(scheduler.getPoolSize()).isOne();
    } finally {
      scheduler.shutdownNow();
    }
  }

  private static Set<Thread> expiryThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("twoq-expiry"))
        .collect(toSet());
  }

  private static void onAnotherThread(Runnable task) {
    CompletableFuture.runAsync(task, each -> new Thread(each).start())
        .orTimeout(10, TimeUnit.SECONDS)
        .join();
  }
}
