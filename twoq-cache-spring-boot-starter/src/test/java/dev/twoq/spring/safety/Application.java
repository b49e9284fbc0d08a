package dev.twoq.spring.safety;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** A real context with all the {@link Methods}, on a clock that the test moves. */
final class Application implements AutoCloseable {
  static final Callable<Object> FAILING =
      () -> {
        throw new IOException();
      };

  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  private final AtomicLong nanos = new AtomicLong();

  @EnableCaching(order = 0)
  @ImportAutoConfiguration({
    TwoQCacheAutoConfiguration.class,
    TwoQInterceptorAutoConfiguration.class
  })
  static class Setup {}

  /** Starts the context, and returns its {@link Methods.Plain}. */
  Methods start(String... properties) {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    TestPropertyValues.of(properties).applyTo(context);
    context.register(Setup.class);
    context.registerBean(CacheManagerCustomizer.class, () -> clock);
    Methods.registerIn(context);
    context.refresh();
    return methods(Methods.Plain.class);
  }

  Methods methods(Class<? extends Methods> type) {
    return Methods.of(context, type);
  }

  void passMinutes(int minutes) {
    nanos.addAndGet(Duration.ofMinutes(minutes).toNanos());
  }

  Cache cache(String name) {
    return Contexts.cache(context, name);
  }

  TwoQCache<Object, Object> core(String name) {
    return Contexts.core(context, name);
  }

  @Override
  public void close() {
    context.close();
  }
}
