package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.Table;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows how long an operation on all entries keeps another thread's put waiting. */
@Command(
    name = "pauses",
    description =
        "Times one thread's puts while another clears, lists, sweeps or retunes a full cache. Give java -Xms8g -Xmx8g -XX:+UseParallelGC -XX:+AlwaysPreTouch.")
public final class PausesCommand implements Callable<Integer> {
  private static final Duration TTL = Duration.ofHours(1);
  private static final Duration WATCH = Duration.ofSeconds(30);
  private static final long BETWEEN_PUTS = 100_000;

  /** The clock stands still unless the operation moves it. */
  private record Operation(
      String name, boolean timed, BiConsumer<TwoQCache<Long, Object>, AtomicLong> action) {}

  private record Pause(double longestPutMillis, double operationMillis) {}

  @Option(
      names = "--sizes",
      converter = Count.FromOne.class,
      split = ",",
      description = "Default: 1000000,10000000.")
  List<Integer> sizes = List.of(1_000_000, 10_000_000);

  @Option(names = "--policies", split = ",", description = "Default: 2q,adaptive.")
  List<String> policies = List.of("2q", "adaptive");

  @Option(names = "--to", split = ",", description = "Policies to change to. Default: all.")
  List<String> targets = Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id).toList();

  @Option(
      names = "--runs",
      converter = Count.FromOne.class,
      description = "Runs of each operation. Default: 3.")
  int runs = 3;

  private List<Operation> operations() {
    Stream<Operation> fixed =
        Stream.of(
            new Operation("control: puts", false, (cache, clock) -> ordinaryPuts(cache)),
            new Operation("clear", true, (cache, clock) -> cache.clear()),
            new Operation("keys", false, (cache, clock) -> cache.keys()),
            new Operation("values", false, (cache, clock) -> cache.values()),
            new Operation(
                "removeIf, none", false, (cache, clock) -> cache.removeIf((k, v) -> false)),
            new Operation("removeIf, all", false, (cache, clock) -> cache.removeIf((k, v) -> true)),
            new Operation("timer, expire", true, PausesCommand::expireAll),
            new Operation("resize to 100", false, (cache, clock) -> cache.resize(100)));
    Stream<Operation> changes =
        targets.stream()
            .map(EvictionPolicy::parse)
            .map(
                policy ->
                    new Operation(
                        "policy to " + policy.id(),
                        false,
                        (cache, clock) -> cache.retune(Tuning.keep().withPolicy(policy))));
    return Stream.concat(fixed, changes).toList();
  }

  /** The timer does what {@code size} does. */
  private static void expireAll(TwoQCache<Long, Object> cache, AtomicLong clock) {
    clock.set(TTL.toNanos());
    cache.size();
  }

  @Override
  public Integer call() {
    Table table =
        new Table(
            List.of(
                "operation",
                "policy",
                "entries",
                "longest put ms: best run",
                "median run",
                "worst run",
                "operation ms"));
    for (String policy : policies) {
      for (Operation operation : operations()) {
        measure(operation, policy, 100_000);
        for (int size : sizes) {
          System.err.println(operation.name + " under " + policy + " at " + size);
          List<Pause> pauses = new ArrayList<>();
          for (int run = 0; run < runs; run++) {
            pauses.add(measure(operation, policy, size));
          }
          double[] longest =
              pauses.stream().mapToDouble(Pause::longestPutMillis).sorted().toArray();
          table.add(
              operation.name,
              policy,
              size,
              Table.decimal(longest[0], 1),
              Table.decimal(longest[runs / 2], 1),
              Table.decimal(longest[runs - 1], 1),
              Table.decimal(
                  pauses.stream().mapToDouble(Pause::operationMillis).average().orElse(0), 0));
        }
      }
    }
    System.out.println(table);
    System.out.printf(
        Locale.ROOT,
        "A thread that only read the clock for %d s was stalled for up to %.1f ms.%n",
        WATCH.toSeconds(),
        longestStall() / 1e6);
    return 0;
  }

  private static Pause measure(Operation operation, String policy, int size) {
    AtomicLong clock = new AtomicLong();
    TwoQCacheBuilder<Long, Object> builder =
        TwoQCache.<Long, Object>builder().policy(EvictionPolicy.parse(policy)).size(size);
    if (operation.timed) {
      builder.ttl(TTL).ticker(clock::get).removalListener((key, value, cause) -> {});
    }
    TwoQCache<Long, Object> cache = builder.build();
    long next = 0;
    for (; next < size + size / 10L; next++) {
      cache.put(Keys.of(next), true);
      if (next % 2 == 0) {
        cache.get(Keys.of(next));
      }
    }
    System.gc();
    long start = System.nanoTime();
    CompletableFuture<Long> ended = new CompletableFuture<>();
    new Thread(
            () -> {
              try {
                operation.action.accept(cache, clock);
              } finally {
                ended.complete(System.nanoTime());
              }
            })
        .start();
    long longest = 0;
    do {
      LockSupport.parkNanos(BETWEEN_PUTS);
      long collections = collections();
      long before = System.nanoTime();
      cache.put(Keys.of(next++), true);
      long took = System.nanoTime() - before;
      // A put that met the collector says nothing about the lock.
      longest = collections() == collections ? Math.max(longest, took) : longest;
    } while (!ended.isDone());
    return new Pause((double) longest / 1e6, (double) (ended.join() - start) / 1e6);
  }

  /** Shows what the machine adds: it may stall a thread that holds the lock for a moment. */
  private static void ordinaryPuts(TwoQCache<Long, Object> cache) {
    for (long rank = -1; rank >= -1_000_000; rank--) {
      cache.put(Keys.of(rank), true);
    }
  }

  /** A pause in the cache comes back in every run. One of the machine's strikes any code. */
  private static double longestStall() {
    long start = System.nanoTime();
    long longest = 0;
    for (long last = start; last - start < WATCH.toNanos(); ) {
      long now = System.nanoTime();
      longest = Math.max(longest, now - last);
      last = now;
    }
    return (double) longest;
  }

  private static long collections() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
        .mapToLong(GarbageCollectorMXBean::getCollectionCount)
        .sum();
  }
}
