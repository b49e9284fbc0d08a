package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.registry.ManagerAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair;
import org.springframework.data.redis.serializer.RedisSerializer;

/** Findings, verify and copy with a real Redis. */
class FindingsClusterTest {
  private final Cluster cluster = new Cluster();

  FindingsClusterTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  static class Typed {
    @Cacheable("numbers")
    public Long count(int id) {
      return 7L;
    }

    @Cacheable("lists")
    public List<Long> ids(int id) {
      return new ArrayList<>(List.of(7L));
    }

    @Cacheable("names")
    public List<String> names(int id) {
      return new ArrayList<>(List.of("Ada"));
    }

    @Cacheable("fixed")
    public List<String> fixed(int id) {
      return Stream.of("Ada").toList();
    }
  }

  private Cluster.Instance withJson(String... properties) throws IOException {
    return cluster.instance(
        "two-level",
        context -> {
          context.register(Typed.class);
          context.registerBean(
              RedisCacheConfiguration.class,
              () ->
                  RedisCacheConfiguration.defaultCacheConfig()
                      .serializeValuesWith(
                          SerializationPair.fromSerializer(RedisSerializer.json())));
        },
        properties);
  }

  private static List<String> findingsOf(Cluster.Instance instance) {
    return ManagerAccess.registryOf(instance.context().getBean(CacheManager.class))
        .findings()
        .all()
        .stream()
        .map(finding -> finding.code().id() + " " + finding.cache())
        .toList();
  }

  @Test
  void anEntryThatComesBackAsAnotherTypeOrNotAtAllIsAMissAndAFinding() throws IOException {
    Cluster.Instance a = withJson();
    Cluster.Instance b = withJson();
    // Another version of the application has left this one, which is no fault of the serializer.
    cluster.redis(
        redis -> redis.stringCommands().set(Cluster.bytes("names::1"), Cluster.bytes("7")));

    for (Cluster.Instance instance : List.of(a, b)) {
      Typed typed = instance.context().getBean(Typed.class);
      assertThat(
              List.of(
                  typed.count(1),
                  typed.ids(1).get(0),
                  typed.names(1).get(0),
                  typed.fixed(1).get(0)))
          .containsExactly(7L, 7L, "Ada", "Ada");
    }

    assertThat(findingsOf(a)).isEmpty();
    assertThat(findingsOf(b))
        .contains("unreadable-entry numbers", "unreadable-entry fixed")
        .noneMatch(finding -> finding.endsWith("names"));
  }

  @Test
  void copiesComeFromTheCachesSerializer() throws IOException {
    Cluster.Instance a = withJson("twoq.defaults.copy=true");
    Cluster.Instance b = withJson("twoq.defaults.copy=true");

    for (Cluster.Instance instance : List.of(a, a, b, b)) {
      List<String> names = instance.context().getBean(Typed.class).names(1);
      assertThat(names).containsExactly("Ada");
      names.clear();
    }
  }

  @ClusterTest.InBothModes
  void aStaleHitIsCorrectedOnEveryInstance(String mode) throws IOException {
    Cluster.Instance a = cluster.instance(mode, "twoq.defaults.verify=100%");
    Cluster.Instance b = cluster.instance(mode);
    cluster.source.put(1, "old");
    Stream.of(a, b).forEach(instance -> instance.service().plain(1));
    cluster.source.put(1, "new");

    assertThat(a.service().plain(1)).isEqualTo("new");
    cluster.settle();

    assertThat(b.service().plain(1)).isEqualTo("new");
    Cluster.until(() -> findingsOf(a).equals(List.of("stale-value c")));
  }
}
