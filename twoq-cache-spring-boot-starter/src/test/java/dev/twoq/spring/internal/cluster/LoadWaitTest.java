package dev.twoq.spring.internal.cluster;

import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.internal.cluster.Cluster.Instance;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** One load for the fleet. */
@Tag("slow")
class LoadWaitTest {
  private final Cluster cluster = new Cluster();

  LoadWaitTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private Instance instance(String wait) throws IOException {
    return cluster.instance("two-level", "twoq.cluster.load-wait=" + wait);
  }

  private static <T> CompletableFuture<T> beside(Supplier<T> call) {
    return CompletableFuture.supplyAsync(call, task -> new Thread(task).start());
  }

  /** Starts a load of key 1, and returns once it holds the lease. */
  private CompletableFuture<Object> hold(Instance holder, CompletableFuture<Object> result) {
    CompletableFuture<Object> call = holder.cache().retrieve(1, () -> result);
    until(() -> !cluster.keys("twoq:1:lease:*").isEmpty());
    return call;
  }

  /** Returns once callers have found the lease and come back for another look. */
  private void awaitLooks(int looks) {
    long before = cluster.calls("pttl");
    until(() -> cluster.calls("pttl") >= before + looks);
  }

  @Test
  void tenInstancesMakeOneCallForAColdKey() throws IOException {
    List<Function<Cluster.Service, Object>> styles =
        List.of(
            service -> service.plain(1),
            service -> service.sync(1),
            service -> service.mono(1).block(),
            service -> service.syncMono(1).block());
    List<Instance> fleet = new ArrayList<>();
    while (fleet.size() < 10) {
      fleet.add(instance("1m"));
    }
    cluster.source.put(1, "v");
    AtomicBoolean slow = new AtomicBoolean(true);
    cluster.duringLoad = () -> until(() -> !slow.get());
    List<CompletableFuture<Object>> calls =
        IntStream.range(0, 10)
            .mapToObj(i -> beside(() -> styles.get(i % 4).apply(fleet.get(i).service())))
            .toList();
    until(() -> fleet.stream().allMatch(instance -> instance.local().stats().misses() > 0));
    awaitLooks(20);
    slow.set(false);
    assertThat(calls.stream().map(CompletableFuture::join)).containsOnly("v");
    assertThat(cluster.loads).hasValue(1);
  }

  @Test
  void aReactiveCallerIsNotBlockedAndAPlainLookUpDoesNotWait() throws IOException {
    Instance waiter = instance("1m");
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> held = hold(instance("1m"), source);
    CompletableFuture<Object> waiting = waiter.service().mono(1).toFuture();
    assertThat(waiter.cache().get(1)).isNull();
    awaitLooks(2);
    assertThat(waiting).isNotDone();
    source.complete("v");
    assertThat(List.of(held.join(), waiting.join())).containsOnly("v");
    assertThat(cluster.loads).hasValue(0);
  }

  @Test
  void aHolderThatFailsHandsOverAtOnce() throws IOException {
    Instance waiter = instance("1m");
    cluster.source.put(1, "v");
    CompletableFuture<Object> source = new CompletableFuture<>();
    CompletableFuture<Object> held = hold(instance("1m"), source);
    CompletableFuture<Object> waiting = beside(() -> waiter.service().plain(1));
    awaitLooks(2);
    source.completeExceptionally(new IOException());
    assertThat(waiting).succeedsWithin(Duration.ofSeconds(30)).isEqualTo("v");
    assertThat(held).isCompletedExceptionally();
    assertThat(cluster.keys("c::*")).containsExactly("c::1");
  }

  @Test
  void aHolderThatNeverAnswersCostsOnlyTheWait() throws IOException {
    Instance waiter = instance("100ms");
    cluster.source.put(1, "v");
    CompletableFuture<Object> held = hold(instance("100ms"), new CompletableFuture<>());
    assertThat(beside(() -> waiter.service().sync(1)))
        .succeedsWithin(Duration.ofSeconds(30))
        .isEqualTo("v");
    assertThat(held).isNotDone();
    assertThat(cluster.keys("c::*")).containsExactly("c::1");
  }

  @Test
  void itNeedsASecondLevelAndAtMostAMinute() {
    assertThatThrownBy(() -> cluster.instance("invalidate", "twoq.cluster.load-wait=1s"))
        .hasStackTraceContaining("needs twoq.cluster.mode=two-level");
    assertThatThrownBy(() -> instance("2m")).hasStackTraceContaining("from 1ms to 1m");
  }

  static class Nested {
    @Cacheable(cacheNames = "c", key = "#p0")
    public Object around(int id, Supplier<Object> inner) {
      return inner.get();
    }

    @Cacheable(cacheNames = "c", key = "#p0")
    public Mono<Object> mono(int id, Mono<Object> source) {
      return source;
    }
  }

  private Nested nested() throws IOException {
    return cluster
        .instance(
            "two-level", context -> context.register(Nested.class), "twoq.cluster.load-wait=1m")
        .context()
        .getBean(Nested.class);
  }

  @Test
  void anInstanceDoesNotWaitForItsOwnLease() throws IOException {
    Nested methods = nested();
    assertThat(beside(() -> methods.around(1, () -> methods.around(1, () -> "v"))))
        .succeedsWithin(Duration.ofSeconds(30));
  }

  @Test
  void aPublisherThatIsCancelledOrNeverSubscribedToHandsOver() throws Exception {
    Nested holder = nested();
    Nested waiter = nested();
    CountDownLatch running = new CountDownLatch(1);
    Disposable call =
        holder.mono(1, Mono.never().doOnSubscribe(unused -> running.countDown())).subscribe();
    running.await();
    call.dispose();
    Mono<Object> unused = holder.mono(2, Mono.never());
    assertThat(cluster.keys("twoq:1:lease:*")).hasSize(1);
    for (int id : List.of(1, 2)) {
      assertThat(waiter.mono(id, Mono.just("v")).toFuture()).succeedsWithin(Duration.ofSeconds(30));
    }
  }

  @Test
  void underSyncAndLoadWaitTheWaitersShareAFailure() throws Exception {
    Instance a =
        cluster.instance("two-level", "twoq.cluster.load-wait=1m", "twoq.caches.c.sync=true");
    AtomicBoolean slow = new AtomicBoolean(true);
    cluster.duringLoad =
        () -> {
          until(() -> !slow.get());
          throw new IllegalStateException("down");
        };
    List<CompletableFuture<Object>> calls =
        IntStream.range(0, 8).mapToObj(i -> beside(() -> a.service().plain(1))).toList();
    until(() -> a.local().stats().misses() == 8 && cluster.loads.get() == 1);
    long checks = cluster.calls("unsubscribe");
    until(() -> cluster.calls("unsubscribe") > checks + 1);
    slow.set(false);
    until(() -> calls.stream().allMatch(CompletableFuture::isDone));
    assertThat(cluster.loads).hasValue(1);
  }
}
