package dev.twoq.spring.shop;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** A real context around some beans, on a clock and an executor that the test moves. */
final class Application implements AutoCloseable {
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final Orders orders = new Orders();
  final Queue<Runnable> tasks = new ArrayDeque<>();
  private final AtomicLong nanos = new AtomicLong();

  @EnableCaching
  @ImportAutoConfiguration({
    TwoQCacheAutoConfiguration.class,
    TwoQInterceptorAutoConfiguration.class
  })
  static class Setup {}

  <T> T start(Class<T> bean, String... properties) {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    TestPropertyValues.of(properties).applyTo(context);
    context.register(Setup.class);
    context.registerBean(CacheManagerCustomizer.class, () -> clock);
    context.registerBean(Orders.class, () -> orders);
    context.registerBean("refresher", Executor.class, () -> tasks::add);
    context.registerBean("subject", bean);
    context.refresh();
    return context.getBean("subject", bean);
  }

  void passMinutes(int minutes) {
    nanos.addAndGet(Duration.ofMinutes(minutes).toNanos());
  }

  TwoQCache<Object, Object> core(String name) {
    return Contexts.core(context, name);
  }

  List<Object> keys() {
    return core("c").keys();
  }

  static TransactionTemplate transactions() {
    return new TransactionTemplate(
        new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
  }

  @Override
  public void close() {
    context.close();
  }
}
