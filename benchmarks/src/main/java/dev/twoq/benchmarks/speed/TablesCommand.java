package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.trace.Zipf;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.TwoQCache;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import picocli.CommandLine.Command;

/** What {@code track-tables} costs, on an embedded H2 whose own time hides little of it. */
@Command(
    name = "tables",
    description =
        "Times statements, hits and a large commit with track-tables, and gives a hit ratio.")
public final class TablesCommand implements Callable<Integer> {
  private static final int ROWS = 10_000;
  private static final int ENTRIES = 100_000;
  private static final int CALLS = 100;
  private static final int SECONDS = 600;
  private static final String READ = "select amount from item where id = ?";
  private static final String WRITE = "update item set amount = amount + 1 where id = ?";

  private final Table table =
      new Table(List.of("case", "without, us", "with, us", "added, us", "speed, as a ratio"));

  /** A service with no eviction code. */
  @CacheConfig(cacheNames = Applications.CACHE)
  public static class Items {
    private final JdbcTemplate jdbc;

    Items(DataSource source) {
      jdbc = new JdbcTemplate(source);
    }

    public JdbcTemplate jdbc() {
      return jdbc;
    }

    @Cacheable
    public @Nullable Long find(int id) {
      return jdbc.queryForObject(READ, Long.class, id % ROWS);
    }

    /** It is never stored, so each call is a load. */
    @Cacheable(key = "'load'", unless = "true")
    public boolean load(Runnable statements) {
      statements.run();
      return true;
    }
  }

  private record Side(Items items, TwoQCache<?, ?> cache, TransactionTemplate transaction) {
    void repeat(int times, IntConsumer call) {
      IntStream.range(0, times).forEach(call);
    }

    void read(int id) {
      items.jdbc().queryForObject(READ, Long.class, id);
    }

    void readWithNewText(int id) {
      items.jdbc().queryForObject(READ + " and amount <> -" + System.nanoTime(), Long.class, id);
    }

    void write(int id) {
      items.jdbc().update(WRITE, id);
    }
  }

  @Override
  public Integer call() {
    try (AnnotationConfigApplicationContext without = start(false);
        AnnotationConfigApplicationContext with = start(true)) {
      List<Side> sides = Stream.of(without, with).map(TablesCommand::sideOf).toList();
      Consumer<Side> nothing = side -> {};
      compare(sides, "query", 2000, CALLS, nothing, side -> side.repeat(CALLS, side::read));
      compare(
          sides,
          "query with a new text each time",
          500,
          CALLS,
          nothing,
          side -> side.repeat(CALLS, side::readWithNewText));
      compare(
          sides,
          "query in a load",
          2000,
          CALLS,
          nothing,
          side -> side.repeat(CALLS, id -> side.items.load(() -> side.read(id))));
      compare(
          sides,
          "update, committed by itself",
          2000,
          CALLS,
          nothing,
          side -> side.repeat(CALLS, side::write));
      compare(
          sides,
          "update in a transaction of 100",
          2000,
          CALLS,
          nothing,
          side -> side.transaction.executeWithoutResult(status -> side.repeat(CALLS, side::write)));
      compare(
          sides, "hit", 2000, ROWS / 10, nothing, side -> side.repeat(ROWS / 10, side.items::find));
      compare(
          sides,
          "commit that evicts 100,000 entries",
          9,
          1,
          TablesCommand::fill,
          side -> side.items.jdbc().update("update item set amount = 0 where id < 1"));
      System.out.println(table);
      System.out.println("Hit ratio: " + Table.decimal(hitRatio(sides.get(1)), 3));
    }
    return 0;
  }

  private static AnnotationConfigApplicationContext start(boolean tracks) {
    return Applications.fromProperties(
        Map.of(
            "twoq.defaults.size",
            2 * ENTRIES,
            "twoq.defaults.ttl",
            "1h",
            "twoq.defaults.track-tables",
            tracks),
        context -> {
          context.register(Items.class);
          context.registerBean(
              HikariDataSource.class,
              () -> {
                HikariDataSource pool = new HikariDataSource();
                pool.setJdbcUrl("jdbc:h2:mem:tracks-" + tracks);
                return pool;
              });
        });
  }

  private static Side sideOf(ApplicationContext context) {
    Items items = context.getBean(Items.class);
    items.jdbc().execute("create table item (id int primary key, amount bigint)");
    items.jdbc().update("insert into item select x, 0 from system_range(0, ?)", ROWS - 1);
    return new Side(
        items,
        (TwoQCache<?, ?>)
            requireNonNull(context.getBean(CacheManager.class).getCache(Applications.CACHE))
                .getNativeCache(),
        new TransactionTemplate(
            new DataSourceTransactionManager(context.getBean(DataSource.class))));
  }

  private static void fill(Side side) {
    side.repeat(ENTRIES, side.items::find);
    if (side.cache.size() != ENTRIES) {
      throw new IllegalStateException("The cache has " + side.cache.size() + " entries");
    }
  }

  private void compare(
      List<Side> sides,
      String name,
      int rounds,
      int calls,
      Consumer<Side> prepare,
      Consumer<Side> work) {
    double[] micros =
        Turns.medians(
            rounds,
            sides.stream()
                .map(side -> new Turns.Trial(() -> prepare.accept(side), () -> work.accept(side)))
                .toList());
    table.add(
        name,
        Table.decimal(micros[0] / calls, 3),
        Table.decimal(micros[1] / calls, 3),
        Table.decimal((micros[1] - micros[0]) / calls, 2),
        Table.decimal(micros[0] / micros[1], 2));
  }

  /** Replays ten minutes of 1,000 reads and 10 updates a second, from an empty cache. */
  private static double hitRatio(Side side) {
    side.cache.clear();
    CacheStats before = side.cache.stats();
    int[] reads = Zipf.sample(1000 * SECONDS, ROWS, 0.99, 1);
    int[] writes = Zipf.sample(10 * SECONDS, ROWS, 0.99, 2);
    for (int i = 0; i < reads.length; i++) {
      side.items.find(reads[i]);
      if (i % 100 == 0) {
        side.write(writes[i / 100]);
      }
    }
    return (double) (side.cache.stats().hits() - before.hits()) / reads.length;
  }
}
