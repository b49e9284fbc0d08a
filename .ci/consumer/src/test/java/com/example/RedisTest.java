package com.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.cache.TwoQCache;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.SimpleKey;
import redis.embedded.RedisServer;
import redis.embedded.core.ExecutableProvider;

class RedisTest {
  @Test
  void twoInstancesShareAndInvalidate() throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    RedisServer redis =
        RedisServer.newRedisServer()
            .executableProvider(ExecutableProvider.newExecutableInPath("redis-server"))
            .bind("127.0.0.1")
            .port(port)
            .setting("save \"\"")
            .build();
    redis.start();
    String[] arguments = {
      "--twoq.cluster.mode=two-level",
      "--twoq.cluster.timeout=5s",
      "--spring.cache.redis.time-to-live=1h",
      "--spring.data.redis.host=127.0.0.1",
      "--spring.data.redis.port=" + port
    };
    try (var a = Application.start(arguments);
        var b = Application.start(arguments)) {
      Cache onA = a.getBean(CacheManager.class).getCache("numbers");
      Cache onB = b.getBean(CacheManager.class).getCache("numbers");
      Stream.of("x", "y").forEach(a.getBean(Application.class)::call);
      assertThat(b.getBean(Application.class).call("y")).isEqualTo(2);
      assertThat(
              a.getBean(MeterRegistry.class)
                  .get("twoq.cluster.messages")
                  .tag("result", "sent")
                  .functionCounter()
                  .count())
          .isZero();
      SimpleKey key = new SimpleKey(1, "a");
      onB.get(key, () -> "old");
      onA.put(key, "new");
      await().until(() -> "new".equals(onB.get(key, String.class)));
      assertThat(((TwoQCache<?, ?>) onB.getNativeCache()).size()).isEqualTo(2);
      onA.clear();
      await().until(() -> onB.get("y") == null);
    } finally {
      redis.stop();
    }
  }
}
