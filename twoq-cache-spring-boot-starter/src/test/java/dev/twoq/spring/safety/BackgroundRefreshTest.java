package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.CacheStats;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Refreshes on a {@code refresh-executor}. */
@Timeout(20)
class BackgroundRefreshTest {
  private final Application app = new Application();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

  @AfterEach
  void stop() {
    app.close();
  }

  private Methods start(Executor executor) {
    app.context.registerBean("refresher", Executor.class, () -> executor);
    return app.start(
        "twoq.defaults.ttl=1h",
        "twoq.caches.c.refresh-after=1m",
        "twoq.caches.c.refresh-executor=refresher");
  }

  private void runTheTask() throws Exception {
    assertThat(tasks).hasSize(1);
    FutureTask<Boolean> task = new FutureTask<>(tasks.remove(), true);
    new Thread(task).start();
    task.get();
  }

  @InEveryStyle
  void noCallerWaitsAndEveryCacheGetsTheResult(Style style) throws Exception {
    start(tasks::add);
    for (Class<? extends Methods> type :
        List.of(Methods.Plain.class, Methods.Sync.class, Methods.Several.class)) {
      Methods methods = app.methods(type);
      String key = type.getSimpleName();
      style.call(methods, key, () -> "old");
      app.passMinutes(1);
      assertThat(style.call(methods, key, () -> "new")).isEqualTo("old");
      assertThat(style.call(methods, key, () -> "unused")).isEqualTo("old");
      runTheTask();
      assertThat(style.call(methods, key, () -> "unused")).isEqualTo("new");
    }
    assertThat(app.core("far").peek("Several")).isEqualTo(style.stored("new"));
    assertThat(app.core("c").stats())
        .extracting(CacheStats::hits, CacheStats::misses, CacheStats::loadSuccesses)
        .containsExactly(9L, 3L, 6L);
  }

  @InEveryStyle
  void aTaskThatIsRejectedOrFailsLeavesTheOldValueAndIsTriedAgain(Style style) throws Exception {
    AtomicBoolean full = new AtomicBoolean(true);
    Methods plain =
        start(
            task -> {
              if (full.getAndSet(false)) {
                throw new RejectedExecutionException();
              }
              tasks.add(task);
            });
    style.call(plain, 1, () -> "old");
    app.passMinutes(1);
    assertThat(style.call(plain, 1, () -> "rejected")).isEqualTo("old");
    app.passMinutes(10);
    assertThat(style.call(plain, 1, Application.FAILING)).isEqualTo("old");
    runTheTask();
    assertThat(app.core("c").stats().loadFailures()).isOne();
    app.passMinutes(10);
    assertThat(style.call(plain, 1, () -> null)).isEqualTo("old");
    runTheTask();
    assertThat(app.cache("c").get(1)).isNull();
  }

  @InEveryStyle
  void anExecutorMayUseTheCallersThreadAndAnEvictionFencesItsTask(Style style) throws Exception {
    Methods plain = start(Runnable::run);
    style.call(plain, 1, () -> "old");
    app.passMinutes(1);
    assertThat(style.call(plain, 1, () -> "new")).isEqualTo("old");
    app.passMinutes(1);
    Caller caller = Caller.running(style, plain, 1);
    app.cache("c").evict(1);
    assertThat(caller.finish("outdated")).isEqualTo("new");
    assertThat(app.cache("c").get(1)).isNull();
  }

  @Test
  void aKeyHasOneRefreshPendingAtATime() throws Exception {
    Methods plain = start(tasks::add);
    plain.blocking(1, () -> "old");
    for (int minute = 0; minute < 10; minute++) {
      app.passMinutes(1);
      plain.blocking(1, () -> "new");
    }
    runTheTask();
    app.passMinutes(1);
    assertThat(plain.blocking(1, () -> "newer")).isEqualTo("new");
    assertThat(tasks).hasSize(1);
  }

  @Test
  void itResumesAfterAFailureOnTheWayToTheEntry() throws Exception {
    Thread caller = Thread.currentThread();
    AtomicInteger failures = new AtomicInteger(1);
    Wrappers.wrapManager(
        app.context,
        manager ->
            Wrappers.sealing(
                manager,
                () -> {
                  if (!Thread.currentThread().equals(caller) && failures.getAndDecrement() > 0) {
                    throw new IllegalStateException("no tenant");
                  }
                  return "tenant";
                }));
    Methods plain = start(tasks::add);
    plain.blocking(1, () -> "old");
    for (String value : List.of("failed", "new")) {
      app.passMinutes(1);
      assertThat(plain.blocking(1, () -> value)).isEqualTo("old");
      runTheTask();
    }

    // While it keeps failing, a caller refreshes now and then.
    failures.set(Integer.MAX_VALUE);
    for (String value : List.of("failed", "failed again")) {
      app.passMinutes(1);
      assertThat(plain.blocking(1, () -> value)).isEqualTo("new");
      runTheTask();
    }
    app.passMinutes(1);
    assertThat(plain.blocking(1, () -> "by the caller")).isEqualTo("by the caller");
  }

  @Test
  void besideAPutTheCallerRefreshes() throws Exception {
    start(tasks::add).blocking(1, () -> "old");
    app.passMinutes(1);
    assertThat(app.methods(Methods.BesidePut.class).blocking(1, () -> "new")).isEqualTo("new");
    assertThat(tasks).isEmpty();
  }

  @Test
  void aKeyThatDependsOnTheThreadIsLeftToTheCallers() throws Exception {
    Thread tenant = Thread.currentThread();
    Wrappers.wrapManager(
        app.context,
        manager -> Wrappers.sealing(manager, () -> Thread.currentThread().equals(tenant)));
    Methods plain = start(tasks::add);
    plain.blocking(1, () -> "old");
    app.passMinutes(1);
    assertThat(plain.blocking(1, () -> "for no tenant")).isEqualTo("old");
    runTheTask();
    assertThat(app.core("c").keys()).containsExactly("true:1");
    app.passMinutes(10);
    assertThat(plain.blocking(1, () -> "new")).isEqualTo("new");
    assertThat(tasks).isEmpty();
  }

  @EnableTransactionManagement(order = 1)
  static class Advised {
    @Cacheable("c")
    @Transactional
    public String advised() {
      return "in a transaction: " + TransactionSynchronizationManager.isActualTransactionActive();
    }
  }

  /** AspectJ-style advice finds its join point as this advice does. */
  @Test
  void theRestOfTheAdviceRunsToo() throws Exception {
    NameMatchMethodPointcutAdvisor advisor =
        new NameMatchMethodPointcutAdvisor(
            (MethodInterceptor)
                call ->
                    ExposeInvocationInterceptor.currentInvocation().getMethod().getName()
                        + ", "
                        + call.proceed());
    advisor.setMappedName("advised");
    app.context.registerBean(
        Advisor.class, () -> advisor, bean -> bean.setRole(BeanDefinition.ROLE_INFRASTRUCTURE));
    app.context.registerBean(
        DataSourceTransactionManager.class,
        () -> new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
    app.context.register(Advised.class);
    start(tasks::add);
    app.cache("c").put(SimpleKey.EMPTY, "old");
    app.passMinutes(1);
    Advised service = app.context.getBean(Advised.class);
    assertThat(service.advised()).isEqualTo("old");
    runTheTask();
    assertThat(service.advised()).isEqualTo("advised, in a transaction: true");
  }

  @ParameterizedTest
  @ValueSource(strings = {"missing", "Plain"})
  void aNameThatIsNoExecutorStopsTheStart(String name) {
    assertThatThrownBy(
            () ->
                app.start(
                    "twoq.caches.c.ttl=1h",
                    "twoq.caches.c.refresh-after=1m",
                    "twoq.caches.c.refresh-executor=" + name))
        .hasStackTraceContaining("twoq.caches.c.refresh-executor")
        .hasStackTraceContaining(name);
  }
}
