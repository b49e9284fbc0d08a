package dev.twoq.spring.internal.cluster.redis.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import dev.twoq.spring.internal.cluster.redis.link.RedisLink;
import dev.twoq.spring.internal.cluster.redis.link.RedisTransport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TagSweepTest {
  @Test
  void tagsThatWaitShareOneSweepAndThosePastItsRoomAreLeftToExpire() throws IOException {
    try (Cluster cluster = new Cluster()) {
      TagKeys keys = new TagKeys("shop");
      InvalidationBus bus = new InvalidationBus(new ClusterStatus(RedisErrors::codeOf), 100);
      RedisLink link = new RedisLink(cluster.direct, bus, "shop", Duration.ofSeconds(5), List.of());
      link.router.setLinked(true);
      List<Runnable> planned = new ArrayList<>();
      TagSweep sweep = new TagSweep(link.router, keys, planned::add);
      for (String tag : List.of("first", "second", "late")) {
        byte[] entry = Cluster.bytes("c::" + tag);
        cluster.redis(redis -> redis.stringCommands().set(entry, entry));
        cluster.redis(redis -> redis.zSetCommands().zAdd(keys.index(tag), -5, new byte[0]));
        cluster.redis(redis -> redis.zSetCommands().zAdd(keys.index(tag), 1, entry));
      }

      sweep.add(List.of(keys.index("first")));
      IntStream.range(2, TagSweep.MOST_WAITING).forEach(i -> sweep.add(List.of(keys.detached())));
      sweep.add(List.of(keys.index("second"), keys.index("late")));

      assertThat(planned).hasSize(1);
      planned.get(0).run();
      assertThat(sweep.done()).isDone();
      assertThat(cluster.keys("c::*")).containsExactly("c::late");
      new RedisTransport(link).close();
    }
  }
}
