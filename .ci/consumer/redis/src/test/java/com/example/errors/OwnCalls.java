package com.example.errors;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Instance;
import com.example.servers.Topology;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.data.redis.connection.RedisConnection;

/** The application's own use of Redis, which nothing that happens to the cache may disturb. */
final class OwnCalls {
  private static final List<String> KEYS = List.of("own:a", "own:b", "own:c", "own:d");

  private OwnCalls() {}

  static void prepare(Topology redis) {
    KEYS.forEach(key -> redis.masterOf(key).call("SET", key, key));
  }

  /** Holds several connections at once, so that it meets all that a pool has. */
  static void assertRight(Instance... instances) {
    for (Instance instance : instances) {
      List<RedisConnection> held = Stream.generate(instance::borrowConnection).limit(4).toList();
      try {
        for (RedisConnection connection : held) {
          assertThat(
                  KEYS.stream()
                      .map(
                          key ->
                              new String(
                                  connection
                                      .stringCommands()
                                      .get(key.getBytes(StandardCharsets.UTF_8)),
                                  StandardCharsets.UTF_8)))
              .isEqualTo(KEYS);
        }
      } finally {
        held.forEach(RedisConnection::close);
      }
    }
  }
}
