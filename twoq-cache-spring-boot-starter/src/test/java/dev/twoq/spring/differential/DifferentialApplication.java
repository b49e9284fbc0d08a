package dev.twoq.spring.differential;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.Advisor;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.cache.support.SimpleCacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/** Its bean definitions depend on no property, so one AOT build serves every side and setup. */
@Configuration(proxyBeanMethods = false)
@EnableCaching(order = 0)
@ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
@Import({
  Source.class,
  Keys.class,
  Conditions.class,
  Mixes.class,
  Deferred.class,
  Nested.class,
  Collaborators.class,
  Hierarchy.ByText.class,
  Hierarchy.ByAnything.class,
  Hierarchy.Derived.class
})
public class DifferentialApplication {
  /** The entry point of AOT processing. */
  public static void main(String[] arguments) {
    start(arguments).close();
  }

  static ConfigurableApplicationContext start(String... arguments) {
    SpringApplication application = new SpringApplication(DifferentialApplication.class);
    application.setMainApplicationClass(DifferentialApplication.class);
    application.setWebApplicationType(WebApplicationType.NONE);
    application.setDefaultProperties(
        Map.of(
            "spring.main.banner-mode", "off",
            "spring.cache.cache-names", "a,b,strict,off",
            "twoq.caches.strict.allow-null-values", "false",
            "twoq.caches.off.enabled", "false"));
    return application.run(arguments);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static OperationSources operationSources(Environment environment, ObjectProvider<Source> source) {
    return new OperationSources(environment, source);
  }

  @Bean
  Journal journal() {
    return new Journal();
  }

  @Bean
  CachingConfigurer configurer(Environment environment, BeanFactory beans, Journal journal) {
    Setup setup = environment.getProperty("setup", Setup.class, Setup.NOTHING);
    return new CachingConfigurer() {
      @Override
      public CacheManager cacheManager() {
        return setup == Setup.WRAPPED_MANAGER ? beans.getBean("wrapped", CacheManager.class) : null;
      }

      @Override
      public CacheResolver cacheResolver() {
        if (setup != Setup.RESOLVER) {
          return null;
        }
        return new NotingResolver(
            journal, new SimpleCacheResolver(beans.getBean("cacheManager", CacheManager.class)));
      }

      @Override
      public KeyGenerator keyGenerator() {
        return setup == Setup.KEYS_AND_ERROR_HANDLER ? notingKeys(journal) : null;
      }

      @Override
      public CacheErrorHandler errorHandler() {
        return setup == Setup.KEYS_AND_ERROR_HANDLER || setup == Setup.RESOLVER
            ? new NotingErrorHandler(journal)
            : null;
      }
    };
  }

  @Bean
  KeyGenerator notingKeys(Journal journal) {
    return (target, method, arguments) -> {
      journal.note("generate", target.getClass(), method, arguments);
      if (arguments.length == 1 && "".equals(arguments[0])) {
        throw new IllegalArgumentException("no key");
      }
      return arguments.length == 1 ? arguments[0] : SimpleKeyGenerator.generateKey(arguments);
    };
  }

  @Bean
  CacheResolver byArgument(Journal journal, CacheManager manager) {
    return new NotingResolver(
        journal,
        context ->
            Stream.of("b", "a")
                .limit(Math.max(0, (int) context.getArgs()[0]))
                .map(manager::getCache)
                .toList());
  }

  @Bean(defaultCandidate = false)
  TwoQCacheManager second() {
    TwoQCacheManager manager = new TwoQCacheManager();
    manager.setCacheNames(List.of("a"));
    return manager;
  }

  @Bean(defaultCandidate = false)
  CacheManager wrapped(CacheManager manager, Journal journal) {
    return new WrappingManager(manager, journal);
  }

  @Bean(defaultCandidate = false)
  CacheManager transactionAware(CacheManager manager) {
    return new TransactionAwareCacheManagerProxy(manager);
  }

  @Bean(defaultCandidate = false)
  SimpleCacheManager mixed(CacheManager manager, Journal journal) {
    SimpleCacheManager mixed = new SimpleCacheManager();
    mixed.setCaches(
        List.of(
            manager.getCache("a"),
            manager.getCache("b"),
            new ForeignCache("foreign", journal),
            new ForeignCache("remote", journal),
            new ForeignCache("broken", journal)));
    return mixed;
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static Advisor outerAdvice(ObjectProvider<Journal> journal) {
    return advice(-1, journal);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static Advisor innerAdvice(ObjectProvider<Journal> journal) {
    return advice(1, journal);
  }

  /** Changes an argument, so the key shows on which side of the cache it ran. */
  private static Advisor advice(int order, ObjectProvider<Journal> journal) {
    MethodInterceptor advice =
        invocation -> {
          Object[] arguments = invocation.getArguments();
          journal.getObject().note("enter " + order, arguments);
          arguments[0] = (int) arguments[0] + 1;
          try {
            return invocation.proceed();
          } finally {
            journal.getObject().note("leave " + order);
          }
        };
    NameMatchMethodPointcutAdvisor advisor = new NameMatchMethodPointcutAdvisor(advice);
    advisor.setMappedName("advised*");
    advisor.setOrder(order);
    return advisor;
  }
}
