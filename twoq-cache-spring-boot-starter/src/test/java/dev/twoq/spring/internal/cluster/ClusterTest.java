package dev.twoq.spring.internal.cluster;

import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQMeterBinder;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** What both modes promise, on a real Redis. */
@Tag("slow")
class ClusterTest {
  @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(strings = {"invalidate", "two-level"})
  @interface InBothModes {}

  private record Line(UUID order, int number, TimeUnit unit) {}

  private final Cluster cluster = new Cluster();

  ClusterTest() throws IOException {}

  @AfterEach
  void stopAndLeaveNoThread() throws IOException {
    cluster.close();
    until(
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches("twoq-(redis|cluster).*")));
  }

  @InBothModes
  void aWriteDropsJustThatKeyElsewhereThoughTheSenderDoesNotHoldIt(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    List<Object> keys =
        new ArrayList<>(
            List.of(
                1L,
                2,
                "three",
                UUID.randomUUID(),
                new Line(UUID.randomUUID(), 1, TimeUnit.DAYS),
                new SimpleKey("a", 1L, null),
                SimpleKey.EMPTY));
    keys.forEach(key -> b.cache().get(key, () -> "old"));
    while (keys.size() > 1) {
      Object key = keys.remove(keys.size() - 1);
      if (keys.size() % 2 == 0) {
        a.cache().evict(key);
      } else {
        a.cache().put(key, "new");
      }
      cluster.settle();
      assertThat(b.local().keys()).containsExactlyInAnyOrderElementsOf(keys);
    }
    a.cache().clear();
    cluster.settle();
    assertThat(b.cache().get(1L)).isNull();
  }

  @InBothModes
  void aKeyWithNoStableFormClearsTheCacheElsewhere(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    b.cache().get(URI.create("urn:x"), () -> "old");
    a.cache().evict(URI.create("urn:x"));
    cluster.settle();
    assertThat(b.cache().get(URI.create("urn:x"))).isNull();
  }

  @InBothModes
  void readOnlyTrafficSendsNoMessage(String mode) throws IOException {
    List<Instance> instances =
        List.of(cluster.instance(mode), cluster.instance(mode, "twoq.transaction-aware=true"));
    IntStream.range(0, 5).forEach(key -> cluster.source.put(key, "v"));
    for (int round = 0; round < 3; round++) {
      for (Instance instance : instances) {
        Cluster.Service service = instance.service();
        assertThat(
                List.of(
                    service.plain(0),
                    service.sync(1),
                    service.mono(2).block(),
                    service.syncMono(3).block(),
                    service.viaNamedManager(4)))
            .containsOnly("v");
      }
    }
    until(() -> instances.stream().allMatch(instance -> instance.link().pending() == 0));
    assertThat(
            cluster.<Properties>redis(
                connection -> connection.serverCommands().info("commandstats")))
        .doesNotContainKey("cmdstat_publish");
    assertThat(cluster.loads.get()).isLessThanOrEqualTo(mode.equals("invalidate") ? 10 : 6);
  }

  @InBothModes
  void anEvictionWaitsForTheCommit(String mode) throws IOException {
    Instance a = cluster.instance(mode, "twoq.transaction-aware=true");
    Instance b = cluster.instance(mode);
    b.cache().get(1, () -> "old");
    new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
        .executeWithoutResult(
            status -> {
              a.service().update(1, "new");
              cluster.settle();
              assertThat(b.local().peek(1)).isEqualTo("old");
            });
    cluster.settle();
    assertThat(b.service().sync(1)).isEqualTo("new");
  }

  @InBothModes
  void anInvalidationFencesALoadInFlight(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    assertThat(
            b.cache()
                .get(
                    1,
                    () -> {
                      a.service().update(1, "new");
                      cluster.settle();
                      return "old";
                    }))
        .isEqualTo("old");
    assertThat(List.of(a.service().sync(1), b.service().sync(1))).containsOnly("new");
  }

  @Test
  void badMessagesAreCountedAndDropped() throws IOException {
    Instance a = cluster.instance("invalidate");
    a.cache().get(1, () -> "v");
    byte[] clear = new Invalidation(1, "c", List.of()).encode();
    byte[] future = clear.clone();
    future[0] = 2;
    Stream.of(
            new byte[0],
            future,
            Arrays.copyOf(clear, 10),
            Arrays.copyOf(clear, 100_000),
            org.springframework.util.SerializationUtils.serialize("c"))
        .forEach(cluster::publish);
    until(() -> a.count(Event.MALFORMED) == 5);
    assertThat(a.local().size()).isEqualTo(1);
    cluster.publish(clear);
    until(() -> a.local().size() == 0);
  }

  @Test
  void otherApplicationsAndCachesThatOptOutAreLeftAlone() throws IOException {
    Instance local = cluster.instance("two-level", "twoq.caches.c.clustered=false");
    Instance a = cluster.instance("invalidate");
    Instance peer = cluster.instance("invalidate");
    Instance foreign = cluster.instance("invalidate", "spring.application.name=other");
    Stream.of(local, peer, foreign).forEach(instance -> instance.cache().get(1, () -> "v"));
    a.cache().evict(1);
    until(() -> peer.count(Event.RECEIVED) == 1 && local.count(Event.RECEIVED) == 1);
    assertThat(Stream.of(local, peer, foreign).map(instance -> instance.local().size()))
        .containsExactly(1L, 0L, 1L);
    assertThat(cluster.keys("*")).containsExactly("twoq:2:{b}:sent:shop");
  }

  @InBothModes
  void startsAndServesWithoutRedisAndSaysSo(String mode) throws Exception {
    cluster.killRedis();
    Instance a = cluster.instance(mode);
    MeterRegistry meters = new SimpleMeterRegistry();
    a.context().getBean(TwoQMeterBinder.class).bindTo(meters);
    a.service().update(1, "v");
    assertThat(List.of(a.service().plain(1), a.service().sync(1))).containsOnly("v");
    assertThat(cluster.loads).hasValue(1);
    assertThat(a.context().getBean(CacheDirectory.class).healthDetails().toString())
        .contains("link=disconnected");
    assertThat(meters.get("twoq.cluster.connected").gauge().value()).isZero();
    assertThat(meters.get("twoq.cluster.pending").gauge().value()).isPositive();
    cluster.startRedis();
    cluster.settle();
    assertThat(a.local().size()).isZero();
    assertThat(meters.get("twoq.cluster.connected").gauge().value()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"invalidate, 10000", "invalidate, 5", "two-level, 10000", "two-level, 5"})
  void evictionsMadeBehindASilentLinkArriveLater(String mode, int bufferSize) throws IOException {
    Instance a =
        cluster.instance(
            mode, "twoq.cluster.buffer-size=" + bufferSize, "twoq.cluster.timeout=500ms");
    Instance b = cluster.instance(mode);
    IntStream.range(0, 50).forEach(key -> b.cache().get(key, () -> "old"));
    long earlierErrors = a.count(Event.ERROR);
    a.wire().set(Wire.State.SILENT);
    IntStream.range(0, 50).forEach(key -> a.service().update(key, "new"));
    until(() -> !a.link().isConnected());
    assertThat(a.count(Event.ERROR) - earlierErrors)
        .as("calls that waited for Redis")
        .isLessThan(5);
    assertThat(a.link().pending()).isBetween(1, 2 * bufferSize);
    assertThat(a.service().sync(7)).isEqualTo("new");
    a.wire().set(Wire.State.WORKING);
    cluster.settle();
    assertThat(
            IntStream.range(0, 50)
                .boxed()
                .flatMap(key -> Stream.of(a.service().sync(key), b.service().sync(key))))
        .containsOnly("new");
  }

  @Test
  void aReconnectionThatTheClientMakesByItselfClearsToo() throws IOException {
    Instance a = cluster.instance("invalidate");
    a.cache().get(1, () -> "v");
    a.wire().set(Wire.State.WORKING);
    until(() -> a.local().size() == 0);
  }

  @ParameterizedTest
  @CsvSource({
    "invalidate, none",
    "invalidate, restart",
    "invalidate, cut",
    "two-level, none",
    "two-level, restart",
    "two-level, cut"
  })
  void threeInstancesAgreeWithTheSourceOnceWritesStop(String mode, String fault) throws Exception {
    List<Instance> instances = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      instances.add(cluster.instance(mode, "twoq.cluster.timeout=1s"));
    }
    Traffic traffic = new Traffic(instances);
    try (traffic) {
      traffic.runFor(1500);
      if (fault.equals("restart")) {
        cluster.killRedis();
        until(() -> instances.stream().noneMatch(instance -> instance.link().isConnected()));
        traffic.runFor(1500);
        cluster.startRedis();
      } else if (fault.equals("cut")) {
        instances.get(0).wire().set(Wire.State.REFUSING);
        until(() -> !instances.get(0).link().isConnected());
        traffic.runFor(1500);
        instances.get(0).wire().set(Wire.State.WORKING);
      }
      // Writes end before the links are back, so that later ones cannot hide what recovery missed.
      traffic.writing = false;
      until(() -> instances.stream().allMatch(instance -> instance.link().isConnected()));
      traffic.runFor(500);
    }
    cluster.settle();
    for (Instance instance : instances) {
      cluster.source.forEach(
          (key, value) ->
              assertThat(instance.service().sync(key)).as("key %s", key).isEqualTo(value));
    }
  }

  /**
   * Two threads on each instance. Writes to one key take turns, as they would on a database row.
   */
  private static final class Traffic implements AutoCloseable {
    private final Object[] rows = Stream.generate(Object::new).limit(200).toArray();
    private final AtomicLong operations = new AtomicLong();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> workers = new ArrayList<>();
    private volatile boolean running = true;
    volatile boolean writing = true;

    Traffic(List<Instance> instances) {
      IntStream.range(0, 6)
          .forEach(
              id ->
                  workers.add(
                      threads.submit(() -> work(instances.get(id % 3).service(), new Random(id)))));
    }

    private void work(Cluster.Service service, Random random) {
      while (running) {
        int key = random.nextInt(rows.length);
        int dice = random.nextInt(10);
        long serial = operations.incrementAndGet();
        if (dice > 1 || !writing) {
          service.sync(key);
          continue;
        }
        synchronized (rows[key]) {
          if (dice == 0) {
            service.put(key, serial);
          } else {
            service.update(key, serial);
          }
        }
      }
    }

    void runFor(long count) {
      long goal = operations.get() + count;
      until(() -> operations.get() >= goal);
    }

    @Override
    public void close() {
      running = false;
      threads.shutdown();
      until(() -> workers.stream().allMatch(Future::isDone));
      workers.forEach(worker -> assertThat(worker).succeedsWithin(Duration.ZERO));
    }
  }
}
