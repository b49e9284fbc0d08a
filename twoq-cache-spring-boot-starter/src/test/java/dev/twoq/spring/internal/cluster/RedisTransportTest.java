package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

@Tag("slow")
class RedisTransportTest extends TransportContract {
  private static Cluster redis;

  @BeforeAll
  static void startServer() throws IOException {
    redis = new Cluster();
  }

  @AfterAll
  static void stopServer() throws IOException {
    redis.close();
  }

  @Override
  int serverPort() {
    return redis.port;
  }

  @Override
  void connect(AnnotationConfigApplicationContext context, int port) {
    context.registerBean(
        LettuceConnectionFactory.class, () -> new LettuceConnectionFactory("127.0.0.1", port));
  }

  @Test
  void anInstanceThatMayNotSubscribeStillSendsItsLastEvictions() throws IOException {
    Node b = join();
    b.hold(1, 2);
    redis.allow("-subscribe");
    try {
      Node a = start(redis.port, context -> {});
      Cache cache = a.cache();
      a.context().stop();
      cache.evict(1);
      a.context().close();

      Cluster.patiently().untilAsserted(() -> assertThat(b.keys()).containsExactly(2));
    } finally {
      redis.allow("+subscribe");
    }
  }
}
