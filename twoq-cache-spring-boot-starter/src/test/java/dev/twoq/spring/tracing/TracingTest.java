package dev.twoq.spring.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.safety.Methods;
import dev.twoq.spring.safety.Style;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class TracingTest {
  private final Traces traces = new Traces();
  private final AtomicLong nanos = new AtomicLong();
  private final Queue<Runnable> refreshes = new ConcurrentLinkedQueue<>();

  static class Batches {
    @CacheableEach(cacheNames = "c", key = "#each")
    @CacheTag("'secret' + #each")
    public Map<String, String> find(List<String> keys, Supplier<String> source) {
      String value = source.get();
      return keys.stream().collect(Collectors.toMap(key -> key, key -> value));
    }

    @CacheableEach(cacheNames = "c", key = "#each")
    public Mono<Map<String, String>> findLater(List<String> keys, Mono<String> source) {
      return source.map(value -> Map.of(keys.get(0), value));
    }

    @Cacheable(cacheNames = "c", key = "#p0")
    public Mono<String> refuse(String key) {
      throw new IllegalStateException(key);
    }
  }

  @AfterEach
  void closeTracer() {
    traces.close();
  }

  private ApplicationContextRunner with(String... properties) {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    return Contexts.with("twoq.defaults.observe=true", "twoq.checks=none")
        .withPropertyValues(properties)
        .withBean(ObservationRegistry.class, () -> traces.registry)
        .withBean(CacheManagerCustomizer.class, () -> clock)
        .withBean("refresher", Executor.class, () -> refreshes::add)
        .withBean("Plain", Methods.Plain.class)
        .withBean("Sync", Methods.Sync.class)
        .withBean(Batches.class);
  }

  /** Calls a method in a request. Its source is instrumented as a source of that style would be. */
  private Object request(Style style, Methods methods, Object key, String value) throws Exception {
    return traces.request(
        () ->
            style == Style.MONO || style == Style.FLUX
                ? style.start(methods, key, traces.reactiveQuery(value)).get(10, TimeUnit.SECONDS)
                : style.call(methods, key, () -> traces.query(value)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aQueryNestsUnderItsLoadAndAHitMakesNoSpan(boolean sync) {
    with("twoq.defaults.sync=" + sync)
        .run(
            context -> {
              for (String bean : List.of("Plain", "Sync")) {
                for (Style style : Style.values()) {
                  traces.spans.clear();
                  Methods methods = context.getBean(bean, Methods.class);
                  request(style, methods, bean + style, "v");
                  assertThat(request(style, methods, bean + style, "other")).isEqualTo("v");
                  assertThat(traces.paths())
                      .as(bean + " " + style)
                      .containsExactly("request > c:miss:success > query", "request");
                }
              }
            });
  }

  @Test
  void aFailureIsMarkedAndNoSpanHasAKeyAValueOrATag() {
    with()
        .run(
            context -> {
              for (String bean : List.of("Plain", "Sync")) {
                for (Style style : Style.values()) {
                  assertThatThrownBy(
                          () ->
                              style.call(
                                  context.getBean(bean, Methods.class),
                                  "secret",
                                  () -> {
                                    throw new IOException("secret");
                                  }))
                      .isInstanceOf(IOException.class);
                }
              }
              assertThat(traces.spans)
                  .hasSize(10)
                  .allSatisfy(
                      span ->
                          assertThat(span.error()).hasMessage("java.io.IOException").hasNoCause());
              assertThatThrownBy(() -> context.getBean(Batches.class).refuse("secret").block())
                  .hasMessage("secret");
              assertThat(traces.paths()).hasSize(11).containsOnly("c:miss:failure");

              context.getBean(Batches.class).find(List.of("secret"), () -> "secret");
              assertThat(traces.spans)
                  .allSatisfy(
                      span ->
                          assertThat(span.tags().keySet())
                              .isSubsetOf("cache", "cause", "outcome", "error"));
              assertThat(traces.spans.toString()).doesNotContain("secret");
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "refresher"})
  void aRefreshBelongsToTheRequestThatStartedIt(String executor) {
    with("twoq.defaults.refresh-after=1m", "twoq.defaults.refresh-executor=" + executor)
        .run(
            context -> {
              for (String bean : List.of("Plain", "Sync")) {
                for (Style style : Style.values()) {
                  Methods methods = context.getBean(bean, Methods.class);
                  request(style, methods, bean + style, "old");
                  nanos.addAndGet(TimeUnit.MINUTES.toNanos(1));
                  traces.spans.clear();
                  traces.request(() -> style.call(methods, bean + style, () -> "new"));
                  while (!refreshes.isEmpty()) {
                    CompletableFuture.runAsync(refreshes.remove()).join();
                  }
                  assertThat(traces.paths())
                      .as(bean + " " + style)
                      .containsExactly("request > c:refresh:success");
                }
              }
            });
  }

  @Test
  void eachRunOfAVerificationIsASpan() {
    with("twoq.defaults.verify=100%", "twoq.defaults.verify-limit=100")
        .run(
            context -> {
              Methods methods = context.getBean("Plain", Methods.class);
              for (Style style : Style.values()) {
                request(style, methods, style, "v");
                traces.spans.clear();
                request(style, methods, style, "v");
                assertThat(traces.paths())
                    .as("%s", style)
                    .containsExactly("request > c:verify:success > query");

                traces.spans.clear();
                style.call(methods, style, () -> "changed");
                assertThat(traces.paths()).containsExactly("c:verify:success", "c:verify:success");

                traces.spans.clear();
                assertThat(
                        style.call(
                            methods,
                            style,
                            () -> {
                              throw new IOException();
                            }))
                    .isEqualTo("changed");
                assertThat(traces.paths()).containsExactly("c:verify:failure");
              }
            });
  }

  @Test
  void aBatchIsOneSpanAndNestedLoadsNestInATransaction() {
    with("twoq.caches.quiet.observe=false", "twoq.transaction-aware=true")
        .run(
            context -> {
              Cache outer = Contexts.cache(context, "outer");
              Cache quiet = Contexts.cache(context, "quiet");
              Batches batches = context.getBean(Batches.class);
              new TransactionTemplate(
                      new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
                  .executeWithoutResult(
                      status ->
                          outer.get(
                              1,
                              () ->
                                  quiet.get(
                                      1,
                                      () ->
                                          batches.find(
                                              List.of("a", "b"), () -> traces.query("v")))));
              assertThat(traces.paths())
                  .containsExactly("outer:miss:success > c:miss:success > query");
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPublishersLoadBeginsWithItsSubscriberAndTakesThatParent(boolean sync) {
    with("twoq.defaults.sync=" + sync)
        .run(
            context -> {
              Mono<?> one =
                  context.getBean("Plain", Methods.class).mono(1, traces.reactiveQuery("v"));
              Mono<?> batch =
                  context.getBean(Batches.class).findLater(List.of("a"), traces.reactiveQuery("v"));
              for (Mono<?> load : List.of(one, batch)) {
                traces.spans.clear();
                Observation request = Observation.start("request", traces.registry);
                load.contextWrite(own -> own.put("micrometer.observation", request)).block();
                request.stop();
                assertThat(traces.paths()).containsExactly("request > c:miss:success > query");
              }
            });
  }

  @Test
  void aSpanLastsUntilTheResultOrTheCancellationAndWaitersMakeNone() {
    with()
        .run(
            context -> {
              Sinks.One<String> source = Sinks.one();
              Methods sync = context.getBean("Sync", Methods.class);
              var leader = sync.future(1, source.asMono());
              var waiter = sync.future(1, Mono.just("unused"));
              var alone = context.getBean("Plain", Methods.class).future(2, source.asMono());
              var subscription =
                  context.getBean("Plain", Methods.class).mono(3, Mono.never()).subscribe();
              assertThat(traces.spans).isEmpty();

              source.tryEmitValue("v").orThrow();
              CompletableFuture.allOf(leader, waiter, alone).join();
              subscription.dispose();
              assertThat(traces.paths())
                  .containsExactly("c:miss:success", "c:miss:success", "c:miss:cancelled");
            });
  }

  @Test
  void aHandlerThatFailsAtAnyStepFailsNoCall() {
    AtomicReference<String> failing = new AtomicReference<>();
    traces
        .registry
        .observationConfig()
        .observationHandler(
            new ObservationHandler<Observation.Context>() {
              private void reach(String step) {
                if (step.equals(failing.get())) {
                  throw new IllegalStateException(step);
                }
              }

              @Override
              public boolean supportsContext(Observation.Context context) {
                reach("create");
                return true;
              }

              @Override
              public void onStart(Observation.Context context) {
                reach("start");
              }

              @Override
              public void onScopeOpened(Observation.Context context) {
                reach("open");
              }

              @Override
              public void onError(Observation.Context context) {
                reach("error");
              }

              @Override
              public void onStop(Observation.Context context) {
                reach("stop");
              }
            });
    with()
        .run(
            context -> {
              Methods methods = context.getBean("Plain", Methods.class);
              for (String step : List.of("create", "start", "open", "error", "stop")) {
                failing.set(step);
                for (Style style : Style.values()) {
                  assertThatThrownBy(
                          () ->
                              style.call(
                                  methods,
                                  step + style,
                                  () -> {
                                    throw new IOException();
                                  }))
                      .isInstanceOf(IOException.class);
                  assertThat(style.call(methods, step + style, () -> "v")).isEqualTo("v");
                  assertThat(style.call(methods, step + style, () -> "other")).isEqualTo("v");
                  assertThat(traces.registry.getCurrentObservation()).as(step).isNull();
                  assertThat(traces.brave.tracer().currentSpan()).as(step).isNull();
                }
              }
            });
  }

  @Test
  void startUpSaysWhatIsMissing() {
    Contexts.with("twoq.caches.books.observe=true")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining(
                        "twoq.caches.books.observe is 'true', but it needs a bean of type io.micrometer.observation.ObservationRegistry"));
    Contexts.with("twoq.defaults.observe=true")
        .withClassLoader(new FilteredClassLoader("io.micrometer"))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining(
                        "twoq.defaults.observe is 'true', but it needs io.micrometer:micrometer-observation"));
  }

  @Test
  void theRegistryMayDependOnTheCacheManager() {
    Contexts.with("twoq.caches.c.observe=true")
        .withBean(
            ObservationRegistry.class,
            () -> traces.registry,
            definition -> definition.setDependsOn("cacheManager"))
        .run(
            context -> {
              Contexts.cache(context, "c").get(1, () -> "v");
              assertThat(traces.paths()).containsExactly("c:miss:success");
            });
  }
}
