package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.Table;
import dev.twoq.spring.TwoQCacheManager;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.util.ListStatistics;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What it takes to tell the other instances of a change. */
@Command(
    name = "transports",
    description =
        "Measures the delay of an invalidation, on a Redis that it starts on loopback and on a given PostgreSQL.")
public final class TransportsCommand implements Callable<Integer> {
  private static final int EVICTIONS = 2_000;
  private static final int WRITERS = 16;
  private static final long TURN_NANOS = TimeUnit.SECONDS.toNanos(1);

  @Option(
      names = "--postgres",
      description =
          "The JDBC URL of a scratch database. Adds that transport, and the commits a second of 16 writers that each evict. A table is created there and dropped.")
  @Nullable String postgres;

  @Option(
      names = "--rounds",
      converter = Count.FromOne.class,
      description = "Turns of one second for each set-up's writers. Default: 15.")
  int rounds = 15;

  @Override
  public Integer call() throws Exception {
    Table delays = new Table(List.of("set-up", "median us", "p99 us"));
    for (String mode :
        postgres == null
            ? List.of("invalidate", "two-level")
            : List.of("invalidate", "two-level", ClusterFixture.POSTGRES)) {
      Histogram nanos = delay(mode);
      delays.add(
          mode, nanos.getValueAtPercentile(50) / 1000, nanos.getValueAtPercentile(99) / 1000);
    }
    System.out.println(
        "From the call of evict on one instance until the entry is gone on another\n\n" + delays);
    if (postgres != null) {
      System.out.println(
          "Transactions that update a row and evict it, with a second instance listening\n\n"
              + commits());
    }
    return 0;
  }

  private void addPool(AnnotationConfigApplicationContext context) {
    if (postgres != null) {
      context.registerBean(
          HikariDataSource.class,
          () -> {
            HikariDataSource pool = new HikariDataSource();
            pool.setJdbcUrl(postgres);
            pool.setMaximumPoolSize(WRITERS);
            return pool;
          });
    }
  }

  private Histogram delay(String mode) throws IOException, InterruptedException {
    BlockingQueue<Long> removedAt = new LinkedBlockingQueue<>();
    CacheManagerCustomizer<TwoQCacheManager> listening =
        manager ->
            manager.configureDefaults(
                cache ->
                    cache.removalListener((key, value, cause) -> removedAt.add(System.nanoTime())));
    try (ClusterFixture cluster = new ClusterFixture()) {
      Cache sender = subject(cluster.instance(mode, this::addPool));
      Cache receiver =
          subject(
              cluster.instance(
                  mode,
                  context -> {
                    addPool(context);
                    context.registerBean(CacheManagerCustomizer.class, () -> listening);
                  }));
      Histogram nanos = new Histogram(3);
      Random pauses = new Random(1);
      for (long round = -EVICTIONS; round < EVICTIONS; round++) {
        receiver.get(round, () -> true);
        // Or evictions would fall into step with a transport that polls.
        LockSupport.parkNanos(pauses.nextInt(5_000_000));
        long start = System.nanoTime();
        sender.evict(round);
        long took =
            requireNonNull(removedAt.poll(1, TimeUnit.MINUTES), "The invalidation never came")
                - start;
        if (round >= 0) {
          nanos.recordValue(took);
        }
      }
      return nanos;
    }
  }

  /** The set-ups take turns, so that a change in the machine's speed reaches them all. */
  private Table commits() throws Exception {
    List<String> modes = List.of("none", "invalidate", ClusterFixture.POSTGRES);
    String table = "twoq_benchmark_" + Long.toHexString(System.nanoTime());
    ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
    try (ClusterFixture cluster = new ClusterFixture()) {
      List<ApplicationContext> writers = new ArrayList<>();
      for (String mode : modes) {
        subject(cluster.instance(mode, this::addPool));
        writers.add(cluster.instance(mode, this::addPool));
      }
      JdbcTemplate jdbc = new JdbcTemplate(writers.get(0).getBean(DataSource.class));
      jdbc.execute("create table " + table + " (id int primary key, amount int)");
      try {
        jdbc.execute(
            "insert into " + table + " select generate_series(0, " + (1000 * WRITERS - 1) + "), 0");
        double[][] counts = new double[modes.size()][rounds];
        for (int round = -rounds / 2; round < rounds; round++) {
          for (int turn = 0; turn < modes.size(); turn++) {
            int mode = Math.floorMod(round + turn, modes.size());
            counts[mode][Math.max(0, round)] = write(writers.get(mode), table, threads);
          }
        }
        return tableOf(modes, counts);
      } finally {
        jdbc.execute("drop table " + table);
      }
    } finally {
      threads.shutdown();
    }
  }

  private Table tableOf(List<String> modes, double[][] counts) {
    Table table = new Table(List.of("set-up", "commits a second", "ratio", "standard error"));
    for (int mode = 0; mode < modes.size(); mode++) {
      double[] own = counts[mode];
      ListStatistics ratios =
          new ListStatistics(
              IntStream.range(0, rounds).mapToDouble(i -> own[i] / counts[0][i]).toArray());
      table.add(
          modes.get(mode),
          Math.round(new ListStatistics(own).getMean()),
          Table.decimal(ratios.getMean(), 2),
          Table.decimal(ratios.getStandardDeviation() / Math.sqrt(rounds), 2));
    }
    return table;
  }

  /** Returns the commits of one turn. */
  private static long write(ApplicationContext instance, String table, ExecutorService threads)
      throws Exception {
    DataSource database = instance.getBean(DataSource.class);
    JdbcTemplate jdbc = new JdbcTemplate(database);
    TransactionTemplate transactions =
        new TransactionTemplate(new DataSourceTransactionManager(database));
    Cache cache = subject(instance);
    LongAdder commits = new LongAdder();
    long start = System.nanoTime();
    List<Future<?>> running = new ArrayList<>();
    for (int writer = 0; writer < WRITERS; writer++) {
      int firstRow = 1000 * writer;
      running.add(
          threads.submit(
              () -> {
                while (System.nanoTime() - start < TURN_NANOS) {
                  int id = firstRow + ThreadLocalRandom.current().nextInt(1000);
                  transactions.executeWithoutResult(
                      status -> {
                        jdbc.update(
                            "update " + table + " set amount = amount + 1 where id = ?", id);
                        cache.evict(id);
                      });
                  commits.increment();
                }
              }));
    }
    for (Future<?> writer : running) {
      writer.get();
    }
    return commits.sum();
  }

  private static Cache subject(ApplicationContext instance) {
    return requireNonNull(instance.getBean(CacheManager.class).getCache("subject"));
  }
}
