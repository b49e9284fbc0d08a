package dev.twoq.spring.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import io.micrometer.context.ContextRegistry;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ApplicationContext;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

/** The key and the result depend on a tenant, which is a registered thread-local. */
public class ContextPropagationTest {
  private static final ThreadLocal<StringBuilder> TENANT = new ThreadLocal<>();
  private static final String KEY = "T(dev.twoq.spring.tracing.ContextPropagationTest).tenant()";

  private final AtomicLong nanos = new AtomicLong();
  private final Queue<Runnable> refreshes = new ConcurrentLinkedQueue<>();

  public static String tenant() {
    return Objects.toString(TENANT.get(), "nobody");
  }

  static class Reports {
    private int runs;

    @Cacheable(cacheNames = "c", key = KEY)
    public String blocking(Runnable first) {
      first.run();
      return tenant() + ++runs;
    }

    @Cacheable(cacheNames = "c", key = KEY)
    public Mono<String> reactive() {
      return Mono.deferContextual(
          context ->
              Mono.just(String.valueOf(context.<Object>getOrDefault("tenant", "nobody")) + ++runs));
    }

    @Cacheable(cacheNames = "c", key = KEY)
    public CompletableFuture<String> shared(CompletableFuture<?> gate) {
      String report = tenant() + ++runs;
      return gate.thenApply(open -> report);
    }

    @Cacheable(cacheNames = "c", key = KEY, sync = true)
    public CompletableFuture<String> sync(CompletableFuture<?> gate) {
      String report = tenant() + ++runs;
      return gate.thenApply(open -> report);
    }
  }

  @BeforeEach
  void register() {
    ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", TENANT);
  }

  @AfterEach
  void unregister() {
    ContextRegistry.getInstance().removeThreadLocalAccessor("tenant");
    ContextRegistry.getInstance().removeThreadLocalAccessor("broken");
  }

  private static void become(String tenant) {
    TENANT.set(new StringBuilder(tenant));
  }

  private ApplicationContextRunner application() {
    become("acme");
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    return Contexts.with(
            "twoq.checks=none",
            "twoq.defaults.sync=true",
            "twoq.defaults.refresh-after=1m",
            "twoq.defaults.refresh-executor=refresher")
        .withBean(CacheManagerCustomizer.class, () -> clock)
        .withBean("refresher", Executor.class, () -> refreshes::add)
        .withBean(Reports.class);
  }

  private void loadAndFallDue(Runnable call) {
    call.run();
    nanos.addAndGet(TimeUnit.MINUTES.toNanos(1));
    call.run();
  }

  private void refreshOnAThreadOf(String tenant) {
    become(tenant);
    refreshes.remove().run();
    assertThat(tenant()).isEqualTo(tenant);
  }

  private static Map<Object, Object> entries(ApplicationContext context) {
    TwoQCache<Object, Object> cache = Contexts.core(context, "c");
    return cache.keys().stream().collect(Collectors.toMap(key -> key, cache::peek));
  }

  @Test
  void aRefreshHasItsCallersContextEvenBesideABrokenAccessor() {
    ContextRegistry.getInstance()
        .registerThreadLocalAccessor(
            "broken",
            Object::new,
            value -> {
              throw new IllegalStateException();
            },
            () -> {});
    application()
        .run(
            context -> {
              loadAndFallDue(() -> context.getBean(Reports.class).blocking(() -> {}));
              refreshOnAThreadOf("globex");
              assertThat(entries(context)).isEqualTo(Map.of("acme", "acme2"));
            });
  }

  @Test
  void aRefreshLacksWhatItsCallerLacked() {
    application()
        .run(
            context -> {
              TENANT.remove();
              loadAndFallDue(() -> context.getBean(Reports.class).blocking(() -> {}));
              refreshOnAThreadOf("globex");
              assertThat(entries(context)).isEqualTo(Map.of("nobody", "nobody2"));
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRefreshedPublisherFindsItInReactorsContext(boolean automatic) {
    if (automatic) {
      Hooks.enableAutomaticContextPropagation();
    }
    try {
      application()
          .run(
              context -> {
                loadAndFallDue(
                    () -> context.getBean(Reports.class).reactive().contextCapture().block());
                refreshOnAThreadOf("globex");
                assertThat(entries(context)).isEqualTo(Map.of("acme", "acme2"));
              });
    } finally {
      Hooks.disableAutomaticContextPropagation();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRefreshStoresNothingIfTheCallerHasChangedItsContextObject(boolean duringTheRun) {
    application()
        .run(
            context -> {
              StringBuilder shared = TENANT.get();
              Runnable change = () -> shared.replace(0, shared.length(), "globex");
              Reports reports = context.getBean(Reports.class);
              reports.blocking(() -> {});
              nanos.addAndGet(TimeUnit.MINUTES.toNanos(1));
              reports.blocking(change);
              if (!duringTheRun) {
                change.run();
              }
              refreshOnAThreadOf("initech");
              assertThat(entries(context)).isEqualTo(Map.of("acme", "acme1"));
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWaiterThatTakesOverHasItsOwnContext(boolean attribute) {
    application()
        .withPropertyValues("twoq.defaults.load-timeout=10ms")
        .run(
            context -> {
              Reports reports = context.getBean(Reports.class);
              CompletableFuture<Boolean> gate = new CompletableFuture<>();
              CompletableFuture<Boolean> open = CompletableFuture.completedFuture(true);
              CompletableFuture<String> leader =
                  attribute ? reports.sync(gate) : reports.shared(gate);
              CompletableFuture<String> waiter =
                  attribute ? reports.sync(open) : reports.shared(open);
              assertThat(waiter).isNotDone();

              // The leader times out.
              nanos.addAndGet(TimeUnit.MINUTES.toNanos(1));
              assertThat(waiter.get(10, TimeUnit.SECONDS)).isEqualTo("acme2");

              become("globex");
              gate.complete(true);
              assertThat(leader.get(10, TimeUnit.SECONDS)).isEqualTo("acme1");
              assertThat(tenant()).isEqualTo("globex");
              assertThat(entries(context)).containsOnlyKeys("acme");
            });
  }
}
