package dev.twoq.spring.internal.cluster;

import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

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
}
