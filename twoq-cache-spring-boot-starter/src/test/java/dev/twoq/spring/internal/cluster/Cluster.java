package dev.twoq.spring.internal.cluster;

import static org.awaitility.Awaitility.await;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.Contexts;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.SequenceTracker;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.servers.Programs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import reactor.core.publisher.Mono;
import redis.embedded.RedisServer;
import redis.embedded.core.ExecutableProvider;

/** A real Redis on a free loopback port, a source of truth, and application instances on both. */
public final class Cluster implements AutoCloseable {
  final Map<Object, Object> source = new ConcurrentHashMap<>();
  final AtomicInteger loads = new AtomicInteger();
  volatile Runnable duringLoad = () -> {};
  public final LettuceConnectionFactory direct;

  final int port = Programs.freePort();
  private final List<Instance> instances = new ArrayList<>();
  private RedisServer redis;

  @EnableCaching
  @ImportAutoConfiguration({
    RedisAutoConfiguration.class,
    TwoQCacheAutoConfiguration.class,
    TwoQActuatorAutoConfiguration.class
  })
  static class Application {}

  @org.springframework.cache.annotation.CacheConfig(cacheNames = "c")
  static class Service {
    private final Cluster cluster;

    Service(Cluster cluster) {
      this.cluster = cluster;
    }

    @Cacheable
    public Object plain(Object key) {
      return load(key);
    }

    @Cacheable(sync = true)
    public Object sync(Object key) {
      return load(key);
    }

    @Cacheable
    public Mono<Object> mono(Object key) {
      return Mono.fromSupplier(() -> load(key));
    }

    @Cacheable(sync = true)
    public Mono<Object> syncMono(Object key) {
      return Mono.fromSupplier(() -> load(key));
    }

    @Cacheable(cacheManager = "cacheManager")
    public Object viaNamedManager(Object key) {
      return load(key);
    }

    @CacheEvict(key = "#p0")
    public Mono<Object> updateAsync(Object key, Object value) {
      return Mono.justOrEmpty(cluster.source.put(key, value));
    }

    @CachePut(key = "#p0")
    public Object put(Object key, Object value) {
      cluster.source.put(key, value);
      return value;
    }

    @CacheEvict(key = "#p0")
    public void update(Object key, Object value) {
      cluster.source.put(key, value);
    }

    private Object load(Object key) {
      cluster.loads.incrementAndGet();
      cluster.duringLoad.run();
      return cluster.source.get(key);
    }
  }

  /** An instance, and the wire through which it reaches Redis. */
  public record Instance(AnnotationConfigApplicationContext context, Wire wire) {
    Service service() {
      return context.getBean(Service.class);
    }

    Cache cache() {
      return Contexts.cache(context, "c");
    }

    TwoQCache<Object, Object> local() {
      return Contexts.core(context, "c");
    }

    ClusterSupport link() {
      return context.getBean(ClusterSupport.class);
    }

    long count(ClusterSupport.Event event) {
      return link().count(event);
    }
  }

  public Cluster() throws IOException {
    startRedis();
    direct = new LettuceConnectionFactory("127.0.0.1", port);
    direct.setShareNativeConnection(false);
    direct.afterPropertiesSet();
  }

  void startRedis() throws IOException {
    ExecutableProvider program =
        Programs.find("redis-server", List.of())
            .<ExecutableProvider>map(found -> found::toFile)
            .orElseGet(ExecutableProvider::newJarResourceProvider);
    redis =
        RedisServer.newRedisServer()
            .executableProvider(program)
            .bind("127.0.0.1")
            .port(port)
            .setting("save \"\"")
            .setting("dir " + System.getProperty("java.io.tmpdir"))
            .build();
    redis.start();
  }

  void killRedis() throws Exception {
    long pid =
        Long.parseLong(
            redis(
                connection ->
                    connection.serverCommands().info("server").getProperty("process_id")));
    ProcessHandle process = ProcessHandle.of(pid).orElseThrow();
    process.destroyForcibly();
    process.onExit().get();
  }

  public <T> T redis(Function<RedisConnection, T> command) {
    try (RedisConnection connection = direct.getConnection()) {
      return command.apply(connection);
    }
  }

  public static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  public List<String> keys(String pattern) {
    return redis(connection -> connection.keyCommands().keys(bytes(pattern))).stream()
        .map(key -> new String(key, StandardCharsets.UTF_8))
        .toList();
  }

  /** Does to a counter of messages what an older snapshot does. */
  void setCounterBack(String counter, int messages) {
    String stamp =
        Script.text(redis(connection -> connection.stringCommands().get(bytes(counter))));
    String older =
        "%s%012d"
            .formatted(SequenceTracker.nameOf(stamp), SequenceTracker.numberOf(stamp) - messages);
    redis(connection -> connection.stringCommands().set(bytes(counter), bytes(older)));
  }

  /** Changes the rules of the one user that there is. */
  public void allow(String... rules) {
    byte[][] arguments =
        Stream.concat(Stream.of("SETUSER", "default"), Stream.of(rules))
            .map(Cluster::bytes)
            .toArray(byte[][]::new);
    redis(connection -> connection.execute("ACL", arguments));
  }

  long calls(String command) {
    String line =
        redis(connection -> connection.serverCommands().info("commandstats"))
            .getProperty("cmdstat_" + command, "calls=0");
    return Long.parseLong(line.split("[=,]", -1)[1]);
  }

  Instance instance(String mode, String... properties) throws IOException {
    return instance(mode, context -> {}, properties);
  }

  public Instance instance(
      String mode, Consumer<AnnotationConfigApplicationContext> beans, String... properties)
      throws IOException {
    Instance instance = new Instance(new AnnotationConfigApplicationContext(), new Wire(port));
    TestPropertyValues.of(
            "twoq.cluster.mode=" + mode,
            "spring.application.name=shop",
            "spring.data.redis.host=127.0.0.1",
            "spring.data.redis.port=" + instance.wire.port(),
            "twoq.cluster.timeout=5s")
        .and(properties)
        .applyTo(instance.context);
    instance.context.register(Application.class);
    instance.context.registerBean(Service.class, () -> new Service(this));
    beans.accept(instance.context);
    instances.add(instance);
    instance.context.refresh();
    // Start-up waits only briefly for the link, which clears the caches when it comes up.
    if (instance.context.getBeanFactory().getSingleton("twoqCluster")
        instanceof ClusterSupport link) {
      until(() -> link.isConnected() || isRefused(link));
    }
    return instance;
  }

  private static boolean isRefused(ClusterSupport link) {
    String problem = link.problem();
    return problem != null && !problem.contains("Timeout");
  }

  public static void until(Callable<Boolean> condition) {
    patiently().pollInterval(Duration.ofMillis(5)).until(condition);
  }

  /** The limit is there to end a failure, and says nothing about speed. */
  static ConditionFactory patiently() {
    return await().atMost(Duration.ofSeconds(60));
  }

  /** Waits until every instance is linked and has applied all that the others have sent. */
  public void settle() {
    until(
        () ->
            instances.stream()
                .allMatch(
                    instance -> instance.link().isConnected() && instance.link().pending() == 0));
    List<Long> before =
        instances.stream().map(instance -> instance.count(ClusterSupport.Event.MALFORMED)).toList();
    // Messages are applied in order, so a marker that has been counted has nothing before it.
    publish(new byte[] {0});
    until(
        () ->
            IntStream.range(0, instances.size())
                .allMatch(
                    i -> instances.get(i).count(ClusterSupport.Event.MALFORMED) > before.get(i)));
  }

  void publish(byte[] message) {
    redis(
        connection ->
            connection.publish(
                "twoq:shop:invalidations".getBytes(StandardCharsets.UTF_8), message));
  }

  @Override
  public void close() throws IOException {
    for (Instance instance : instances) {
      instance.context.close();
      instance.wire.close();
    }
    direct.destroy();
    redis.stop();
  }
}
