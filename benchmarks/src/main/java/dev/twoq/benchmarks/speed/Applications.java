package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.MapPropertySource;

/**
 * Starts a context with caching by name: a policy of ours or {@code caffeine}, perhaps with {@code
 * +ttl}; {@code map}; {@code nothing}, whose interceptor only returns a constant; {@code floor},
 * whose interceptor does the least that any cache must; or {@code core}, whose interceptor only
 * gets and puts.
 */
final class Applications {
  static final String CACHE = "subject";
  static final String NOTHING = "nothing";
  static final String FLOOR = "floor";
  static final String CORE = "core";
  static final String VERIFIED = "2q+verify";
  static final String WITH_TTL = "+ttl";

  private static final Duration TTL = Duration.ofHours(1);

  private static final Object DONE = CompletableFuture.completedFuture(true);

  private Applications() {}

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  static ConfigurableApplicationContext start(String name, boolean async, Class<?>... beans) {
    if (name.equals(VERIFIED)) {
      return fromProperties(
          Map.of("twoq.defaults.size", Keys.CAPACITY, "twoq.defaults.verify", "1%"),
          context -> context.register(beans));
    }
    String kind = name.replace(WITH_TTL, "");
    CacheManager manager = manager(kind, name.endsWith(WITH_TTL), async);
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    context.registerBean(CacheManager.class, () -> manager);
    context.register(Caching.class);
    for (Class<?> bean : beans) {
      context.register(bean);
    }
    if (manager instanceof TwoQCacheManager) {
      context.register(TwoQInterceptorAutoConfiguration.class);
    } else if (kind.equals(NOTHING)) {
      context
          .getBeanFactory()
          .addBeanPostProcessor(replacingTheInterceptor(Applications::doNothing));
    } else if (kind.equals(FLOOR)) {
      context
          .getBeanFactory()
          .addBeanPostProcessor(replacingTheInterceptor(floor(name.endsWith(WITH_TTL))));
    } else if (kind.equals(CORE)) {
      context
          .getBeanFactory()
          .addBeanPostProcessor(replacingTheInterceptor(core(name.endsWith(WITH_TTL))));
    }
    context.refresh();
    return context;
  }

  /** Starts a context with the starter's own manager. */
  static AnnotationConfigApplicationContext fromProperties(
      Map<String, Object> properties, Consumer<AnnotationConfigApplicationContext> beans) {
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("benchmark", properties));
    beans.accept(context);
    context.register(Caching.class, Provider.class);
    context.refresh();
    return context;
  }

  @ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
  static class Provider {}

  private static CacheManager manager(String kind, boolean ttl, boolean async) {
    if (Set.of("map", FLOOR, CORE, NOTHING).contains(kind)) {
      return new ConcurrentMapCacheManager();
    }
    if (kind.equals(Subjects.CAFFEINE)) {
      Caffeine<Object, Object> caffeine =
          Caffeine.newBuilder().maximumSize(Keys.CAPACITY).recordStats();
      CaffeineCacheManager manager = new CaffeineCacheManager();
      manager.setCaffeine(ttl ? caffeine.expireAfterWrite(TTL) : caffeine);
      manager.setAsyncCacheMode(async);
      return manager;
    }
    TwoQCacheManager manager = new TwoQCacheManager();
    EvictionPolicy policy = EvictionPolicy.parse(kind.replace(Subjects.WITH_BUDGET, ""));
    manager.configureDefaults(cache -> cache.size(Keys.CAPACITY).policy(policy));
    if (kind.endsWith(Subjects.WITH_BUDGET)) {
      manager.configureDefaults(cache -> cache.budget(Subjects.budgetFor(Keys.CAPACITY)));
    }
    if (ttl) {
      manager.configureDefaults(cache -> cache.ttl(TTL));
    }
    return manager;
  }

  /** Leaves only the proxy, which no interceptor can beat. */
  private static Object doNothing(MethodInvocation call) {
    return call.getMethod().getReturnType() == Optional.class ? Optional.empty() : DONE;
  }

  /**
   * Looks the first argument up in a map, and with a TTL reads the clock. It has no statistics, and
   * it evicts in the order of insertion. Only one thread may miss.
   */
  private static MethodInterceptor floor(boolean ttl) {
    record Held(@Nullable Object value, long deadline) {}
    Map<Object, Held> entries = new ConcurrentHashMap<>();
    Queue<Object> order = new ArrayDeque<>();
    long life = TTL.toNanos();
    return call -> {
      Object key = requireNonNull(call.getArguments()[0]);
      long now = ttl ? System.nanoTime() : 0;
      Held held = entries.get(key);
      if (held == null || held.deadline - now <= 0) {
        held = new Held(call.proceed(), now + life);
        entries.put(key, held);
        order.add(key);
        if (order.size() > Keys.CAPACITY) {
          entries.remove(order.remove());
        }
      }
      return held.value;
    };
  }

  /**
   * Looks the first argument up in a bare 2Q cache, and puts it after a miss. It guards nothing.
   */
  private static MethodInterceptor core(boolean ttl) {
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder().size(Keys.CAPACITY);
    TwoQCache<Object, Object> cache = (ttl ? builder.ttl(TTL) : builder).build();
    return call -> {
      Object key = requireNonNull(call.getArguments()[0]);
      Object value = cache.get(key);
      if (value == null) {
        value = call.proceed();
        cache.put(key, value);
      }
      return value;
    };
  }

  private static BeanPostProcessor replacingTheInterceptor(MethodInterceptor replacement) {
    return new BeanPostProcessor() {
      @Override
      public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof BeanFactoryCacheOperationSourceAdvisor advisor) {
          advisor.setAdvice(replacement);
        }
        return bean;
      }
    };
  }
}
