package dev.twoq.spring.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.twoq.spring.internal.cluster.Cluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@Tag("slow")
@SpringBootTest(
    classes = ClusteredTestTest.Application.class,
    properties = {
      "twoq.cluster.mode=two-level",
      "twoq.cluster.namespace=shop",
      "spring.main.web-application-type=none"
    })
@AutoConfigureTwoQCache(clustered = true)
@DirtiesContext
class ClusteredTestTest {
  private static Cluster servers;

  @ImportAutoConfiguration(RedisAutoConfiguration.class)
  static class Application {}

  @BeforeAll
  static void startRedis() throws Exception {
    servers = new Cluster();
  }

  @AfterAll
  static void stopRedis() throws Exception {
    servers.close();
  }

  @DynamicPropertySource
  static void address(DynamicPropertyRegistry properties) {
    properties.add("spring.data.redis.host", () -> "127.0.0.1");
    properties.add("spring.data.redis.port", () -> servers.direct.getPort());
  }

  @RepeatedTest(2)
  void theSecondLevelIsUsedAndEmptied(
      @Autowired CacheManager manager, @Autowired StringRedisTemplate redis) {
    Cache cache = manager.getCache("c");
    assertThat(redis.hasKey("c::1")).isFalse();
    assertThat(cache.get(1)).isNull();
    await()
        .until(
            () -> {
              cache.put(1, "v");
              return redis.hasKey("c::1");
            });
  }
}
