package dev.twoq.benchmarks.speed;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import redis.embedded.RedisServer;
import redis.embedded.core.ExecutableProvider;

/** A real Redis on a free loopback port, and application instances that use it. */
final class ClusterFixture implements AutoCloseable {
  static final String POSTGRES = "postgres";

  private final int port;
  private final RedisServer redis;
  private final List<AnnotationConfigApplicationContext> instances = new ArrayList<>();

  ClusterFixture() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    redis =
        RedisServer.newRedisServer()
            .executableProvider(program())
            .bind("127.0.0.1")
            .port(port)
            .setting("save \"\"")
            .build();
    redis.start();
  }

  private static ExecutableProvider program() {
    try {
      return ExecutableProvider.newExecutableInPath("redis-server");
    } catch (FileNotFoundException notInstalled) {
      return ExecutableProvider.newJarResourceProvider();
    }
  }

  /**
   * Takes a cluster mode on Redis, or {@code postgres}, for which the extra beans must include a
   * {@code DataSource}.
   */
  AnnotationConfigApplicationContext instance(
      String mode, Consumer<AnnotationConfigApplicationContext> extra) {
    AnnotationConfigApplicationContext context =
        Applications.fromProperties(
            Map.of(
                "twoq.cluster.mode",
                mode.equals(POSTGRES) ? "invalidate" : mode,
                "twoq.cluster.transport",
                mode.equals(POSTGRES) ? POSTGRES : "redis",
                "twoq.defaults.size",
                Keys.CAPACITY),
            extra.andThen(
                beans ->
                    beans.registerBean(
                        RedisConnectionFactory.class,
                        () -> new LettuceConnectionFactory("127.0.0.1", port))));
    instances.add(context);
    return context;
  }

  @Override
  public void close() throws IOException {
    instances.forEach(AnnotationConfigApplicationContext::close);
    redis.stop();
  }
}
