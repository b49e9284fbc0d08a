package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.annotation.CacheTag;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CompositeCacheOperationSource;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.LoggingCacheErrorHandler;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** How our interceptor takes the place of Spring's. */
@ExtendWith(OutputCaptureExtension.class)
class InterceptorTest {
  static class Reports {
    @Cacheable("c")
    @CacheTag("'tag'")
    public String tagged(String user) {
      return "report";
    }

    @Cacheable(cacheNames = "c", sync = true)
    public String sync(int id) {
      return "report";
    }

    @Cacheable(cacheNames = "c", keyGenerator = "keys")
    public String generated(int id) {
      return "report";
    }
  }

  /** Its beans come after Spring's interceptor, and before ours. */
  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class WarmingUp {
    @Bean
    SmartInitializingSingleton warmUp(Reports reports) {
      return () -> reports.tagged("early");
    }
  }

  @Test
  void itIsReadyWheneverSpringsIs() {
    Contexts.withoutCaching()
        .withUserConfiguration(Reports.class, WarmingUp.class)
        .run(
            context -> {
              assertThat(Contexts.core(context, "c").keys()).containsExactly("early");
              context.getBean(TwoQCacheManager.class).evictTag("tag");
              assertThat(Contexts.core(context, "c").keys()).isEmpty();
            });
  }

  @Test
  void keysAreLoggedOnlyUnderSpringsLogger(CapturedOutput output) {
    LoggingSystem logging = LoggingSystem.get(getClass().getClassLoader());
    Contexts.with()
        .withBean(Reports.class)
        .run(
            context -> {
              for (String logger : List.of("dev.twoq", "org.springframework.cache")) {
                logging.setLogLevel(logger, LogLevel.TRACE);
                context.getBean(Reports.class).tagged("secret of " + logger);
                logging.setLogLevel(logger, null);
              }
            });
    assertThat(output)
        .contains("secret of org.springframework.cache")
        .doesNotContain("secret of dev.twoq");
  }

  @Test
  void aMethodIsPlannedOnceUnderAnotherOperationSource() {
    AtomicInteger generators = new AtomicInteger();
    Contexts.with()
        .withBean(Reports.class)
        .withBean(
            "keys",
            KeyGenerator.class,
            () -> {
              generators.incrementAndGet();
              return new SimpleKeyGenerator();
            },
            definition -> definition.setScope(BeanDefinition.SCOPE_PROTOTYPE))
        .withInitializer(
            context ->
                context
                    .getBeanFactory()
                    .addBeanPostProcessor(
                        new BeanPostProcessor() {
                          @Override
                          public Object postProcessAfterInitialization(Object bean, String name) {
                            return bean instanceof CacheOperationSource source
                                ? new CompositeCacheOperationSource(source)
                                : bean;
                          }
                        }))
        .run(
            context -> {
              IntStream.range(0, 5).forEach(context.getBean(Reports.class)::generated);
              assertThat(generators).hasValue(1);
            });
  }

  @Test
  void aSecondRunAfterALenientErrorHandlerGoesThroughTheInnerAdvice() {
    CacheManagerCustomizer<TwoQCacheManager> failingWeigher =
        manager -> manager.configure("c", cache -> cache.maxWeight(10).weigher((key, value) -> -1));
    CachingConfigurer lenient =
        new CachingConfigurer() {
          @Override
          public CacheErrorHandler errorHandler() {
            return new LoggingCacheErrorHandler();
          }
        };
    Contexts.with()
        .withBean(Reports.class)
        .withBean(CacheManagerCustomizer.class, () -> failingWeigher)
        .withBean(CachingConfigurer.class, () -> lenient)
        .run(
            context -> {
              Reports reports = context.getBean(Reports.class);
              ((Advised) reports)
                  .addAdvice((MethodInterceptor) call -> "advised " + call.proceed());
              assertThat(reports.sync(1)).isEqualTo("advised report");
            });
  }
}
