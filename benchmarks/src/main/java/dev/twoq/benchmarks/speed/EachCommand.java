package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import dev.twoq.benchmarks.Table;
import dev.twoq.cache.TwoQCache;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import picocli.CommandLine.Command;

/** One call for a collection, against a call for each element. */
@Command(
    name = "each",
    description =
        "Times 100 keys in one call and in 100, locally and on a Redis that it starts on loopback.")
public final class EachCommand implements Callable<Integer> {
  private static final List<Long> IDS = Orders.ids(1000, 100);

  private final Table table =
      new Table(List.of("mode", "case", "100 calls, us", "one call, us", "times as fast"));

  @Override
  public Integer call() throws IOException {
    try (ClusterFixture cluster = new ClusterFixture()) {
      measure(cluster, "none", 10_000);
      measure(cluster, "two-level", 300);
    }
    System.out.println(table);
    return 0;
  }

  private void measure(ClusterFixture cluster, String mode, int rounds) {
    ApplicationContext context = cluster.instance(mode, own -> own.register(Orders.class));
    Orders orders = context.getBean(Orders.class);
    TwoQCache<?, ?> local =
        (TwoQCache<?, ?>)
            requireNonNull(context.getBean(CacheManager.class).getCache(Applications.CACHE))
                .getNativeCache();
    Runnable single = () -> IDS.forEach(orders::find);
    Runnable together = () -> orders.findAll(IDS);
    compare(mode, "miss and store", rounds, () -> orders.evictAll(IDS), single, together);
    if (mode.equals("none")) {
      compare(mode, "hit", rounds, () -> {}, single, together);
    } else {
      compare(mode, "hit in Redis", rounds, local::clear, single, together);
    }
    compare(
        mode,
        "evict",
        rounds,
        together,
        () -> IDS.forEach(orders::evict),
        () -> orders.evictAll(IDS));
  }

  private void compare(
      String mode, String name, int rounds, Runnable prepare, Runnable single, Runnable together) {
    double[] micros =
        Turns.medians(
            rounds, List.of(new Turns.Trial(prepare, single), new Turns.Trial(prepare, together)));
    table.add(
        mode,
        name,
        Table.decimal(micros[0], 1),
        Table.decimal(micros[1], 1),
        Table.decimal(micros[0] / micros[1], 1));
  }
}
