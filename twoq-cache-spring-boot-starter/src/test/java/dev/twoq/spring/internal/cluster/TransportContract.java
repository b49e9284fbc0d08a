package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQEndpoint;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.io.IOException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.actuate.autoconfigure.endpoint.EndpointAutoConfiguration;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * What {@code invalidate} mode promises on every transport. Each instance reaches the server
 * through a {@link Wire}.
 */
@Timeout(180)
@ExtendWith(OutputCaptureExtension.class)
abstract class TransportContract {
  private static final String ODD = "'); NOTIFY x; -- \" \\ \0 \n \u00e9 \ud83d\ude00 %s";

  private static final String EXPOSED = "management.endpoints.web.exposure.include=twoq";
  private static final String WRITABLE = "management.endpoint.twoq.access=UNRESTRICTED";

  private final List<AutoCloseable> open = new ArrayList<>();
  private final Set<Thread> earlierThreads = Thread.getAllStackTraces().keySet();

  @EnableCaching
  @ImportAutoConfiguration({
    EndpointAutoConfiguration.class,
    TwoQCacheAutoConfiguration.class,
    TwoQActuatorAutoConfiguration.class
  })
  static class Application {}

  static class Service {
    @Cacheable(cacheNames = "c", key = "#p0")
    @CacheTag("#p1")
    public String tagged(Object key, String tag) {
      return "old";
    }
  }

  private record Line(UUID order, int number) {}

  record Node(AnnotationConfigApplicationContext context, Wire wire) {
    Cache cache() {
      return Contexts.cache(context, "c");
    }

    List<Object> keys() {
      return List.copyOf(Contexts.core(context, "c").keys());
    }

    void hold(Object... keys) {
      Stream.of(keys).forEach(key -> cache().get(key, () -> "old"));
    }

    ClusterSupport link() {
      return context.getBean(ClusterSupport.class);
    }

    TwoQEndpoint endpoint() {
      return context.getBean(TwoQEndpoint.class);
    }

    WebEndpointResponse<Map<String, Object>> changeEverywhere(String size, String ttl) {
      cache();
      return endpoint().retune("c", size, null, null, null, null, ttl, "cluster");
    }

    Map<String, Object> settings() {
      return Engine.of(Contexts.core(context, "c")).settings();
    }

    String health() {
      return context.getBean(CacheDirectory.class).healthDetails().toString();
    }
  }

  abstract int serverPort();

  /** Gives a context the transport, and a client for this port. */
  abstract void connect(AnnotationConfigApplicationContext context, int port);

  final Node start(
      int port, Consumer<AnnotationConfigApplicationContext> beans, String... properties)
      throws IOException {
    Node node = new Node(new AnnotationConfigApplicationContext(), new Wire(port));
    open.addAll(0, List.of(node.context, node.wire));
    TestPropertyValues.of(
            "twoq.cluster.mode=invalidate", "twoq.cluster.timeout=5s", "twoq.defaults.size=100000")
        .and(properties)
        .applyTo(node.context);
    connect(node.context, node.wire.port());
    node.context.register(Application.class, Service.class);
    beans.accept(node.context);
    node.context.refresh();
    return node;
  }

  final Node join(String... properties) throws IOException {
    Node node = start(serverPort(), context -> {}, properties);
    Cluster.until(node.link()::isConnected);
    return node;
  }

  /** Messages are applied in order, so all before a marker have been once that has. */
  static void deliver(Node from, Node to) {
    Cluster.until(() -> from.link().pending() == 0);
    Cache marker = Contexts.cache(to.context, "marker");
    marker.get(1, () -> true);
    Contexts.cache(from.context, "marker").evict(1);
    Cluster.until(() -> marker.get(1) == null);
  }

  @AfterEach
  final void stopAndLeaveNoThread() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
    Cluster.until(
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !earlierThreads.contains(thread))
                .noneMatch(thread -> thread.getName().startsWith("twoq-cluster")));
  }

  @Test
  void anEvictionOrAPutDropsJustThatKeyWhateverItsCharacters() throws IOException {
    Node a = join();
    Node b = join();
    List<Object> keys =
        new ArrayList<>(
            List.of(
                1L,
                1,
                "1",
                "",
                ODD,
                "x".repeat(4000),
                new Line(UUID.randomUUID(), 1),
                new SimpleKey(ODD, null)));
    b.hold(keys.toArray());

    while (!keys.isEmpty()) {
      Object key = keys.remove(0);
      if (keys.size() % 2 == 0) {
        a.cache().evict(key);
      } else {
        a.cache().put(key, "new");
      }
      deliver(a, b);
      assertThat(b.keys()).containsExactlyInAnyOrderElementsOf(keys);
    }
  }

  @Test
  void aClearOrAKeyTooLargeToSendEmptiesOnlyThatCache() throws IOException {
    Node a = join("twoq.cluster.namespace=" + "'; \"long name\" ".repeat(9) + ".");
    Node b = join("twoq.cluster.namespace=" + "'; \"long name\" ".repeat(9) + ".");
    b.hold(1);
    String huge = "x".repeat(100_000);
    for (Consumer<Cache> write :
        List.<Consumer<Cache>>of(Cache::clear, cache -> cache.evict(huge))) {
      Contexts.cache(b.context, ODD).get(huge, () -> "old");
      write.accept(Contexts.cache(a.context, ODD));
      deliver(a, b);
      assertThat(Contexts.cache(b.context, ODD).get(huge)).isNull();
    }
    assertThat(b.keys()).containsExactly(1);
  }

  @Test
  void aTagTakesItsEntriesAlone() throws IOException {
    Node a = join();
    Node b = join();
    b.context.getBean(Service.class).tagged(1, ODD);
    b.context.getBean(Service.class).tagged(2, "other");

    a.context.getBean(TwoQCacheManager.class).evictTag(ODD);
    deliver(a, b);

    assertThat(b.keys()).containsExactly(2);
  }

  @Test
  void fillsSendNothingAndAnotherApplicationHearsNothing() throws IOException {
    Node a = join();
    Node b = join();
    Node foreign = join("spring.application.name=other");
    Stream.of(a, b, foreign).forEach(node -> node.hold(1, 2));
    assertThat(a.link().pending() + a.link().count(ClusterSupport.Event.SENT)).isZero();

    a.cache().evict(1);
    deliver(a, b);

    assertThat(Stream.of(b, foreign).map(node -> node.keys().size())).containsExactly(1, 2);
  }

  @Test
  void anInvalidationKeepsALoadInFlightFromBeingStored() throws IOException {
    Node a = join();
    Node b = join();

    b.cache()
        .get(
            1,
            () -> {
              a.cache().evict(1);
              deliver(a, b);
              return "old";
            });

    assertThat(b.keys()).isEmpty();
  }

  @Test
  void whatATransactionEvictedGoesAgainElsewhereAtItsCommit() throws IOException {
    Node a = join();
    Node b = join();

    new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")))
        .executeWithoutResult(
            status -> {
              a.cache().evict(1);
              deliver(a, b);
              b.hold(1);
            });
    deliver(a, b);

    assertThat(b.keys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"REFUSING, 10000", "SILENT, 10000", "REFUSING, 5"})
  void afterALostConnectionAnInstanceDropsWhatItMissedAndSendsWhatWasPending(
      Wire.State outage, int bufferSize) throws IOException {
    Node a = join("twoq.cluster.timeout=1s", "twoq.cluster.buffer-size=" + bufferSize);
    Node b = join();
    Object[] keys =
        IntStream.range(0, 3000).mapToObj(i -> "a rather long key, number " + i).toArray();
    b.hold(keys);
    b.hold("kept");

    a.wire.set(outage);
    Cluster.until(() -> !a.link().isConnected() && a.health().contains("problem"));
    a.hold("missed");
    Stream.of(keys).forEach(a.cache()::evict);
    b.cache().evict("missed");
    Cluster.until(() -> b.link().pending() == 0);
    assertThat(a.keys()).containsExactly("missed");
    assertThat(a.link().pending()).isBetween(1, bufferSize);
    a.wire.set(Wire.State.WORKING);
    Cluster.until(a.link()::isConnected);
    deliver(a, b);

    assertThat(a.keys()).isEmpty();
    assertThat(b.keys()).isEqualTo(bufferSize > keys.length ? List.of("kept") : List.of());
  }

  @Test
  @Tag("slow")
  void anInstanceThatOnlyReadsNoticesSilenceInTheMiddleOfAMessage() throws IOException {
    Node reader = join("twoq.cluster.timeout=1s");
    Node writer = join();
    reader.hold(1);

    reader.wire.breakOffIn("twoq:application");
    writer.cache().evict(1);

    Cluster.until(() -> !reader.link().isConnected());
    reader.wire.set(Wire.State.WORKING);
    Cluster.until(() -> reader.link().isConnected() && reader.keys().isEmpty());
  }

  @Test
  void noTextPassesForTheNameOfOtherKeys() throws IOException {
    Node a = join();
    Node b = join();
    b.hold(DayOfWeek.MONDAY);

    a.cache().evict("\u0001twoq:key:1:6:MONDAY");
    a.cache().evict(List.of("\u0001twoq:key:1", "MONDAY"));
    deliver(a, b);

    assertThat(b.keys()).containsExactly(DayOfWeek.MONDAY);
  }

  @Test
  void whatIsEvictedJustBeforeShutdownArrives() throws IOException {
    Node a = join();
    Node b = join();
    b.hold(1, 2);
    Cache cache = a.cache();

    a.context.stop();
    cache.evict(1);
    a.context.close();

    Cluster.patiently().untilAsserted(() -> assertThat(b.keys()).containsExactly(2));
  }

  @Test
  @Tag("slow")
  final void changesReachTheWritableInstancesInOrderAndClearNothing(CapturedOutput log)
      throws IOException {
    String[] writable = {
      EXPOSED, WRITABLE, "twoq.max-memory=4MB", "twoq.caches.b.max-memory=shared"
    };
    Node a = join(writable);
    Node b = join(writable);
    Node readOnly = join(EXPOSED);
    Node unaware = join();
    Stream.of(readOnly, unaware).forEach(node -> node.hold(1));

    IntStream.range(1, 20).forEach(size -> a.changeEverywhere("" + size, null));
    assertThat(a.changeEverywhere("20", "90s").getBody())
        .containsEntry("sent", Map.of("size", "20", "ttl", "90s"));
    assertThat(a.changeEverywhere("30", "0s").getStatus()).isEqualTo(400);
    a.endpoint().resizeBudget("2MB", "cluster");
    Stream.of(b, readOnly, unaware).forEach(node -> deliver(a, node));

    assertThat(log).contains("Sent a change", "Applied a change", "Ignored a change");
    for (Node node : List.of(a, b)) {
      assertThat(node.settings())
          .containsEntry("size", 20L)
          .containsEntry("ttl", Duration.ofSeconds(90));
      assertThat(node.endpoint().caches()).containsEntry("budget", Map.of("bytes", 2L << 20));
    }
    for (Node node : List.of(readOnly, unaware)) {
      assertThat(node.settings()).containsEntry("size", 100_000L).doesNotContainKey("ttl");
      assertThat(node.keys()).containsExactly(1);
      assertThat(node.link().count(ClusterSupport.Event.MALFORMED)).isZero();
    }
  }

  @Test
  @Tag("slow")
  final void aChangeThatCannotBeSentIsMadeNowhereNorLater() throws IOException {
    Node a = join(EXPOSED, WRITABLE);
    Node b = join(EXPOSED, WRITABLE);
    a.wire().set(Wire.State.REFUSING);
    Cluster.until(() -> !a.link().isConnected());
    assertThat(a.changeEverywhere("5", null).getBody()).containsEntry("field", "scope");
    a.wire().set(Wire.State.WORKING);
    Cluster.until(a.link()::isConnected);
    deliver(a, b);
    assertThat(List.of(a, b)).allMatch(node -> node.settings().get("size").equals(100_000L));
  }

  @Test
  @Tag("slow")
  final void aKeyNamedByItsPartsIsEvictedWhereOnlyOthersHoldIt() throws IOException {
    Node a = join(EXPOSED, WRITABLE);
    Node b = join();
    UUID order = UUID.randomUUID();
    a.cache();
    b.hold(new Line(order, 1), new Line(order, 2), new SimpleKey(order, 1L), DayOfWeek.MONDAY);
    a.endpoint().evict("c", order + ",1");
    a.endpoint().evict("c", "MONDAY");
    deliver(a, b);
    assertThat(b.keys()).containsExactly(new Line(order, 2));
  }
}
