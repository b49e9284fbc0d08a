package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.spring.annotation.CacheableEach;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.cache.interceptor.CacheResolver;

/** What callers wait for, and what they leave behind, is bounded. */
@Timeout(60)
@Tag("slow")
class BoundsTest {
  private final Application app = new Application();

  static class Many {
    @CacheableEach(cacheNames = "c", key = "#each")
    public CompletableFuture<Map<Integer, Object>> find(
        List<Integer> ids, Supplier<CompletableFuture<Map<Integer, Object>>> source) {
      return source.get();
    }

    @CacheableEach(cacheResolver = "byElement")
    public CompletableFuture<Map<Integer, Integer>> spread(List<Integer> ids) {
      return CompletableFuture.completedFuture(
          ids.stream().collect(Collectors.toMap(id -> id, id -> id)));
    }
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private Many start(String... properties) {
    app.context.registerBean(Many.class);
    app.context.registerBean(
        "byElement",
        CacheResolver.class,
        () -> call -> List.of(app.cache("c" + call.getArgs()[0])));
    app.start(properties);
    return app.context.getBean(Many.class);
  }

  @InEveryStyle
  void nobodyWaitsForMoreThanTwoTimeouts(Style style) throws Exception {
    Methods plain = app.start("twoq.defaults.sync=true", "twoq.defaults.load-timeout=1m");
    List<Caller> callers = new ArrayList<>(List.of(Caller.running(style, plain, 1)));
    IntStream.range(0, 5).forEach(i -> callers.add(Caller.waiting(style, plain, 1)));
    app.passMinutes(1);
    await()
        .during(Duration.ofMillis(100))
        .until(() -> callers.stream().filter(Caller::hasRun).count() == 2);
    app.passMinutes(1);
    await().until(() -> callers.stream().allMatch(Caller::hasRun));
    for (Caller caller : callers) {
      assertThat(caller.finish("v")).isEqualTo("v");
    }
  }

  @Test
  void cancelledCallersLeaveNothingAndRunNothing() {
    Many many = start("twoq.defaults.sync=true", "twoq.defaults.load-timeout=1m");
    CompletableFuture<Map<Integer, Object>> never = new CompletableFuture<>();
    CompletableFuture<?> leader = many.find(List.of(1), () -> never);
    AtomicInteger runs = new AtomicInteger();
    List<WeakReference<Object>> arguments = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      Supplier<CompletableFuture<Map<Integer, Object>>> source =
          () -> {
            runs.incrementAndGet();
            return never;
          };
      arguments.add(new WeakReference<>(source));
      many.find(List.of(1), source).cancel(true);
    }
    await()
        .until(
            () -> {
              System.gc();
              return arguments.stream().filter(argument -> argument.get() != null).count() <= 1;
            });
    app.passMinutes(1);
    await().during(Duration.ofMillis(200)).until(() -> runs.get() == 0);
    assertThat(leader).isNotDone();
  }

  @Test
  void waitersThatTakeOverShareABoundedPool() {
    Many many = start("twoq.defaults.sync=true", "twoq.defaults.load-timeout=1m");
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (int id = 0; id < 200; id++) {
      var unused = many.find(List.of(id), CompletableFuture::new);
      calls.add(
          many.find(
              List.of(id),
              () -> {
                threads.add(Thread.currentThread());
                return CompletableFuture.completedFuture(release.join() ? Map.of() : null);
              }));
    }
    app.passMinutes(1);
    try {
      await().until(() -> app.core("c").stats().loadTimeouts() == 200);
      await().during(Duration.ofMillis(200)).until(() -> threads.size() <= 32);
    } finally {
      release.complete(true);
    }
    calls.forEach(CompletableFuture::join);
  }

  @Test
  void aCollectionMaySpanThousandsOfCaches() {
    List<Integer> ids = IntStream.range(0, 3000).boxed().toList();
    assertThat(start("twoq.max-runtime-caches=5000").spread(ids).join()).hasSize(3000);
  }
}
