package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.spring.annotation.CacheableEach;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A result is returned or stored under a key only if it was computed for that key. */
@Timeout(20)
class UnstableKeysTest {
  private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "default");

  private final Application app = new Application();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

  /** An argument that its caller reuses. */
  public static final class Query {
    public volatile int id;
  }

  @CacheConfig(cacheNames = "c")
  static class Rows {
    public String tenant() {
      return TENANT.get();
    }

    @Cacheable(key = "#q.id")
    public Mono<String> mono(Query q) {
      return Mono.just("row " + q.id);
    }

    @CacheableEach(key = "#q.id + ':' + #each")
    public Mono<Map<Integer, String>> each(Query q, List<Integer> ids) {
      return Mono.just(Map.of(ids.get(0), "row " + q.id));
    }

    @Cacheable(key = "#q.id")
    public String blocking(Query q, Runnable first) {
      first.run();
      return "row " + q.id;
    }

    @Cacheable(key = "#q.id", sync = true)
    public String sync(Query q, Runnable first) {
      first.run();
      return "row " + q.id;
    }

    @Cacheable(key = "target.tenant() + ':' + #id", unless = "#id < 0")
    public CompletableFuture<String> future(int id, CompletableFuture<?> ready) {
      String row = tenant() + "'s row";
      return ready.thenApply(done -> row);
    }

    @Cacheable(key = "target.tenant() + ':' + #id", sync = true)
    public CompletableFuture<String> syncFuture(int id, CompletableFuture<?> ready) {
      return future(id, ready);
    }
  }

  @AfterEach
  void stop() {
    TENANT.remove();
    app.close();
  }

  private Rows start(String... properties) {
    app.context.registerBean(Rows.class);
    app.context.registerBean("refresher", Executor.class, () -> tasks::add);
    app.start(properties);
    return app.context.getBean(Rows.class);
  }

  @Test
  void publishersThatAreSubscribedToLaterKeepTheirArguments() {
    Rows rows = start("twoq.defaults.sync=true");
    Query q = new Query();
    List<Mono<String>> all = new ArrayList<>();
    for (int id = 1; id <= 3; id++) {
      q.id = id;
      all.add(rows.mono(q));
      all.add(rows.each(q, List.of(0)).map(found -> found.get(0)));
    }
    assertThat(Flux.concat(all).collectList().block())
        .containsExactly("row 1", "row 1", "row 2", "row 2", "row 3", "row 3");
    assertThat(Stream.of(1, "1:0", 3).map(app.core("c")::peek))
        .containsExactly("row 1", "row 1", "row 3");
  }

  @Test
  void whatSuchAPublisherReadBeforeAnEvictionIsNotStored() {
    Mono<String> early = start("twoq.defaults.sync=true").mono(new Query());
    app.cache("c").evict(0);
    assertThat(early.block()).isEqualTo("row 0");
    assertThat(app.core("c").keys()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWaiterThatCannotRunTheMethodTakesTheLateResult(boolean annotation) throws Exception {
    Rows rows = start("twoq.defaults.sync=true", "twoq.defaults.load-timeout=1m");
    BiFunction<Integer, CompletableFuture<?>, CompletableFuture<String>> method =
        annotation ? rows::syncFuture : rows::future;
    TENANT.set("acme");
    CompletableFuture<Boolean> slow = new CompletableFuture<>();
    CompletableFuture<String> leader = method.apply(1, slow);
    CompletableFuture<String> waiter = method.apply(1, CompletableFuture.completedFuture(true));
    app.passMinutes(2);
    await().until(() -> app.core("c").stats().loadTimeouts() == 1);
    await().during(Duration.ofMillis(100)).until(() -> !waiter.isDone());
    slow.complete(true);
    assertThat(List.of(leader.get(), waiter.get())).containsOnly("acme's row");
    assertThat(app.core("c").values()).isSubsetOf("acme's row");
  }

  @Test
  void itAlsoTakesAResultThatIsNotCached() throws Exception {
    Rows rows = start("twoq.defaults.sync=true");
    TENANT.set("acme");
    CompletableFuture<Boolean> slow = new CompletableFuture<>();
    CompletableFuture<String> leader = rows.future(-1, slow);
    CompletableFuture<String> waiter = rows.future(-1, slow);
    slow.complete(true);
    assertThat(List.of(leader.get(), waiter.get())).containsOnly("acme's row");
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void aRefreshWhoseArgumentChangesStoresNothing(boolean annotation, boolean duringTheRun) {
    Rows rows = start("twoq.defaults.refresh-after=1m", "twoq.defaults.refresh-executor=refresher");
    BiFunction<Query, Runnable, String> method = annotation ? rows::sync : rows::blocking;
    Query q = new Query();
    var unused = method.apply(q, () -> {});
    app.passMinutes(1);
    assertThat(method.apply(q, () -> q.id = 2)).isEqualTo("row 0");
    q.id = duringTheRun ? 0 : 2;
    tasks.remove().run();
    assertThat(app.core("c").keys()).containsExactly(0);
    assertThat(app.core("c").peek(0)).isEqualTo("row 0");
  }

  @Test
  void oneWhoseArgumentStaysIsStored() {
    Rows rows = start("twoq.defaults.refresh-after=1m", "twoq.defaults.refresh-executor=refresher");
    app.cache("c").put(0, "old");
    app.passMinutes(1);
    assertThat(rows.blocking(new Query(), () -> {})).isEqualTo("old");
    tasks.remove().run();
    assertThat(app.core("c").peek(0)).isEqualTo("row 0");
  }
}
