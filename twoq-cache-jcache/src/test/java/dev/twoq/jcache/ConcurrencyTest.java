package dev.twoq.jcache;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConcurrencyTest extends ProviderFixture {
  private final CountDownLatch entered = new CountDownLatch(1);
  private final CountDownLatch proceed = new CountDownLatch(1);

  /** The operations that run the application's code for key 1, which then waits at the latch. */
  enum Slow {
    GET,
    GET_ALL,
    LOAD_ALL,
    RELOAD,
    PROCESS_NEW,
    PROCESS_EXISTING,
    WRITE_EXISTING
  }

  private String slowly(String value) {
    entered.countDown();
    await(proceed);
    return value;
  }

  private Cache<Integer, String> createSlow() {
    readThrough(key -> key == 1 ? slowly("slow") : "loaded");
    writeThrough(
        (key, value) -> {
          if ("write slowly".equals(value)) {
            slowly(value);
          }
        });
    return create();
  }

  private Future<?> start(Slow operation, Cache<Integer, String> cache) {
    if (EnumSet.of(Slow.RELOAD, Slow.PROCESS_EXISTING, Slow.WRITE_EXISTING).contains(operation)) {
      cache.put(1, "old");
    }
    Future<?> running =
        switch (operation) {
          case GET -> threads.submit(() -> cache.get(1));
          case GET_ALL -> threads.submit(() -> cache.getAll(Set.of(1)));
          case LOAD_ALL, RELOAD -> {
            CompletionListenerFuture done = new CompletionListenerFuture();
            cache.loadAll(Set.of(1), true, done);
            yield done;
          }
          case PROCESS_NEW, PROCESS_EXISTING ->
              threads.submit(
                  () ->
                      cache.invoke(
                          1,
                          (entry, arguments) -> {
                            entry.setValue(slowly("slow"));
                            return null;
                          }));
          case WRITE_EXISTING -> threads.submit(() -> cache.put(1, "write slowly"));
        };
    await(entered);
    return running;
  }

  private void finish(Future<?>... running) throws Exception {
    proceed.countDown();
    for (Future<?> each : running) {
      each.get(30, SECONDS);
    }
  }

  /** Starts a call, and returns once it waits for a lock or has ended. */
  private Future<?> startAndLetBlock(Runnable call) {
    FutureTask<?> task = new FutureTask<>(call, null);
    Thread thread = new Thread(task);
    thread.start();
    while (thread.isAlive() && thread.getState() != Thread.State.WAITING) {
      Thread.onSpinWait();
    }
    return task;
  }

  @ParameterizedTest
  @EnumSource
  void aSlowOperationDelaysNoOtherKeyAndThenStores(Slow operation) throws Exception {
    Cache<Integer, String> cache = createSlow();
    Future<?> running = start(operation, cache);
    for (int key = 2; key < 300; key++) {
      assertThat(cache.get(key)).isEqualTo("loaded");
      assertThat(cache.replace(key, "loaded", "new")).isTrue();
    }
    finish(running);
    assertThat(cache.containsKey(1)).isTrue();
    assertThat(cache.get(1)).contains("slow");
  }

  @ParameterizedTest
  @EnumSource(names = {"RELOAD", "PROCESS_EXISTING", "WRITE_EXISTING"})
  void aHitDoesNotWaitForItsKey(Slow operation) throws Exception {
    config.setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.ONE_MINUTE));
    Cache<Integer, String> cache = createSlow();
    Future<?> running = start(operation, cache);
    pass(30);
    assertThat(cache.get(1)).isEqualTo("old");
    finish(running);
  }

  @ParameterizedTest
  @EnumSource
  void aClearIsNotUndone(Slow operation) throws Exception {
    checkNotUndone(operation, Cache::clear);
  }

  @ParameterizedTest
  @EnumSource
  void anOperatorsClearIsNotUndone(Slow operation) throws Exception {
    checkNotUndone(operation, cache -> core.clear());
  }

  @ParameterizedTest
  @EnumSource
  void aRemoveIsNotUndone(Slow operation) throws Exception {
    checkNotUndone(operation, cache -> cache.remove(1));
  }

  @ParameterizedTest
  @EnumSource
  void aRemoveAllIsNotUndone(Slow operation) throws Exception {
    checkNotUndone(operation, Cache::removeAll);
  }

  private void checkNotUndone(Slow operation, Consumer<Cache<Integer, String>> removal)
      throws Exception {
    Cache<Integer, String> cache = createSlow();
    Future<?> running = start(operation, cache);
    finish(running, startAndLetBlock(() -> removal.accept(cache)));
    assertThat(core.keys()).isEmpty();
  }

  @Test
  void aSlowWriteOfANewKeyDoesNotUndoAClear() throws Exception {
    Cache<Integer, String> cache = createSlow();
    Future<?> running = threads.submit(() -> cache.put(1, "write slowly"));
    await(entered);
    cache.clear();
    finish(running);
    assertThat(core.keys()).isEmpty();
  }

  @Test
  void aBulkWriteThatWaitsForOneKeyHoldsNoOther() throws Exception {
    Cache<Integer, String> cache = createSlow();
    Future<?> running = start(Slow.GET, cache);
    Future<?> bulk =
        startAndLetBlock(() -> cache.putAll(new TreeMap<>(Map.of(0, "a", 1, "b", 2, "c"))));
    assertThat(cache.getAndRemove(0)).isEqualTo("a");
    assertThat(cache.getAndRemove(2)).isEqualTo("c");
    finish(running, bulk);
    assertThat(cache.get(1)).isEqualTo("b");
  }

  @Test
  void callersThatMissTogetherLoadOnce() throws Exception {
    AtomicInteger loads = new AtomicInteger();
    readThrough(key -> slowly("load " + loads.incrementAndGet()));
    Cache<Integer, String> cache = create();
    Future<?> first = start(Slow.GET, cache);
    finish(first, startAndLetBlock(() -> assertThat(cache.get(1)).isEqualTo("load 1")));
    assertThat(loads).hasValue(1);
  }

  @Test
  void concurrentIncrementsReachTheWriterAndTheListenersInOrder() throws Exception {
    List<String> written = new ArrayList<>();
    List<String> heard = new ArrayList<>();
    writeThrough((key, value) -> written.add(value));
    listen(true, event -> heard.add(event.substring(event.indexOf('=') + 1)));
    Cache<Integer, String> cache = create();
    cache.put(1, "0");
    Callable<Object> processing =
        () -> {
          for (int i = 0; i < 1_000; i++) {
            cache.invoke(
                1,
                (entry, arguments) -> {
                  entry.setValue(plusOne(entry.getValue()));
                  return null;
                });
          }
          return null;
        };
    Callable<Object> replacing =
        () -> {
          for (int done = 0; done < 1_000; ) {
            String seen = cache.get(1);
            done += cache.replace(1, seen, plusOne(seen)) ? 1 : 0;
          }
          return null;
        };
    for (Future<?> each :
        threads.invokeAll(List.of(processing, replacing, processing, replacing))) {
      each.get();
    }
    List<String> counted = IntStream.rangeClosed(0, 4_000).mapToObj(String::valueOf).toList();
    assertThat(written).isEqualTo(counted);
    assertThat(heard).isEqualTo(counted);
  }

  private static String plusOne(String number) {
    return String.valueOf(Integer.parseInt(number) + 1);
  }

  @Test
  void bulkWritesInOppositeOrdersDoNotDeadlock() throws Exception {
    Cache<Integer, String> cache = create();
    TreeMap<Integer, String> batch = new TreeMap<>(Map.of(1, "a", 2, "b", 3, "c", 4, "d"));
    finish(
        threads.submit(() -> IntStream.range(0, 2_000).forEach(i -> cache.putAll(batch))),
        threads.submit(
            () -> IntStream.range(0, 2_000).forEach(i -> cache.putAll(batch.descendingMap()))));
    assertThat(core.stats().puts()).isEqualTo(16_000);
  }

  @Test
  void backgroundLoadsShareFourThreadsAndThenUseTheCaller() throws Exception {
    Thread caller = Thread.currentThread();
    Set<Thread> loaders = ConcurrentHashMap.newKeySet();
    AtomicInteger onCaller = new AtomicInteger();
    readThrough(
        key -> {
          if (Thread.currentThread().equals(caller)) {
            return "load " + onCaller.incrementAndGet();
          }
          loaders.add(Thread.currentThread());
          return slowly("slow");
        });
    List<Cache<Integer, String>> caches = List.of(create(), manager.createCache("other", config));
    CompletionListenerFuture[] loads = new CompletionListenerFuture[4 + 1_000 + 6];
    for (int key = 0; key < loads.length; key++) {
      loads[key] = new CompletionListenerFuture();
      caches.get(key % 2).loadAll(Set.of(key), false, loads[key]);
    }
    finish(loads);
    assertThat(onCaller).hasValue(6);
    assertThat(loaders).hasSize(4);
  }
}
