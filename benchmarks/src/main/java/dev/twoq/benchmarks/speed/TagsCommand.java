package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Table;
import dev.twoq.spring.TwoQCacheManager;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What the eviction of a tag costs as the cache grows. */
@Command(
    name = "tags",
    description =
        "Times the eviction of a tag with ten entries among many, locally and on a Redis that it starts on loopback.")
public final class TagsCommand implements Callable<Integer> {
  private static final int PER_CALL = 10_000;

  @Option(
      names = "--sizes",
      split = ",",
      description = "Entries, all with tags. Default: 100000,1000000.")
  List<Integer> sizes = List.of(100_000, 1_000_000);

  @Override
  public Integer call() throws IOException {
    Table table = new Table(List.of("mode", "entries", "median us"));
    for (String mode : List.of("none", "two-level")) {
      List<ClusterFixture> servers = new ArrayList<>();
      try {
        List<Turns.Trial> trials = new ArrayList<>();
        for (int size : sizes) {
          servers.add(new ClusterFixture());
          trials.add(filled(servers.get(servers.size() - 1), mode, size));
        }
        double[] micros = Turns.medians(mode.equals("none") ? 20_000 : 1000, trials);
        for (int i = 0; i < sizes.size(); i++) {
          table.add(mode, sizes.get(i), Table.decimal(micros[i], 1));
        }
      } finally {
        for (ClusterFixture server : servers) {
          server.close();
        }
      }
    }
    System.out.println(table);
    return 0;
  }

  /** Each round puts back the orders that the last one evicted. */
  private static Turns.Trial filled(ClusterFixture cluster, String mode, int size) {
    if (size < PER_CALL) {
      throw new IllegalArgumentException(
          "--sizes has " + size + ", but each must be at least " + PER_CALL);
    }
    CacheManagerCustomizer<TwoQCacheManager> room =
        manager -> manager.configure(Applications.CACHE, cache -> cache.size(size));
    Orders orders =
        cluster
            .instance(
                mode,
                context -> {
                  context.register(Orders.class);
                  context.registerBean(CacheManagerCustomizer.class, () -> room);
                })
            .getBean(Orders.class);
    for (int from = 0; from < size; from += PER_CALL) {
      orders.findAllTagged(Orders.ids(from, Math.min(PER_CALL, size - from)));
    }
    Random random = new Random(1);
    long[] user = {0};
    return new Turns.Trial(
        () -> {
          orders.findAllTagged(Orders.ids(10 * user[0], 10));
          user[0] = random.nextInt(size / 10);
        },
        () -> orders.rename(user[0]));
  }
}
