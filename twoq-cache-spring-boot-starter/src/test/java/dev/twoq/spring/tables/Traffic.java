package dev.twoq.spring.tables;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Random reads, writes and transactions on several threads. Each read of a counter is held to the
 * commits that had returned before it, and between rounds every query is compared with the
 * database.
 */
final class Traffic {
  private static final int THREADS = 4;
  private static final int STEPS = 12;
  private static final int BOOKS = 5;
  private static final int KINDS_OF_METHOD = 6;

  /** What a transaction that will roll back adds to a counter. */
  private static final int UNDONE = 1_000_000;

  private static final String COUNTER =
      "select amount from stock where shop = 'york' and book_id = ?";
  private static final List<String> QUERIES =
      List.of(
          "select title from book where id = ?",
          "select count(*) from book where id = ?",
          "select title from book where id in (?, 2)",
          "select title from book where author_id = ?",
          "select b.title, a.name from book b join author a on a.id = b.author_id where b.id = ?",
          "select title from titles where id >= ?",
          "select book_id from review where id = ?",
          "select count(*) + ? from audit",
          "select sum(amount) from stock where book_id <= ?",
          "with own as (select * from author) select name from own where id = ?");
  private static final List<String> WRITES =
      List.of(
          "update book set title = '%2$s' where id = %1$s",
          "update book set title = '%2$s' where author_id = %1$s",
          "update book set id = 6 - id where id = %1$s",
          "insert into book values (%1$s, 1, '%2$s')",
          "insert into book values (%1$s, 2, '%2$s')",
          "delete from book where id = %1$s",
          "update author set name = '%2$s' where id = %1$s",
          "insert into author values (1 + mod(%1$s, 2), '%2$s')",
          "delete from author where id = %1$s",
          "update review set book_id = %1$s where id = 1",
          "insert into sale values (%2$s)");

  private final Shop shop;
  private final Random seeds;
  private final AtomicLongArray committed = new AtomicLongArray(new long[] {0, 5, 5});

  Traffic(Shop shop, long seed) {
    this.shop = shop;
    seeds = new Random(seed);
  }

  void run(int rounds) throws Exception {
    long hitsBefore = shop.core("reports").stats().hits();
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      for (int round = 0; round < rounds; round++) {
        List<Callable<Object>> work =
            seeds
                .longs(THREADS)
                .mapToObj(seed -> Executors.callable(() -> act(new Random(seed))))
                .toList();
        for (Future<Object> each : threads.invokeAll(work, 1, TimeUnit.MINUTES)) {
          each.get();
        }
        for (String query : QUERIES) {
          for (int id = 1; id <= BOOKS; id++) {
            assertThat(shop.cached(query, id))
                .as("%s with %d in round %d", query, id, round)
                .isEqualTo(shop.fresh(query, id));
          }
        }
      }
    } finally {
      threads.shutdownNow();
    }
    assertThat(shop.core("reports").stats().hits() - hitsBefore).isGreaterThan(5L * rounds);
  }

  private void act(Random random) {
    for (int step = 0; step < STEPS; step++) {
      switch (random.nextInt(16)) {
        case 0 -> write(random);
        case 1 -> count(random);
        case 2 -> readInASnapshot(random);
        case 3, 4, 5, 6 -> checkCounter(1 + random.nextInt(2));
        default -> read(random);
      }
    }
  }

  private void read(Random random) {
    String query = QUERIES.get(random.nextInt(QUERIES.size()));
    int id = 1 + random.nextInt(BOOKS);
    Reports.call(
        shop.reports,
        random.nextInt(KINDS_OF_METHOD),
        query + List.of(id),
        () -> shop.fresh(query, id));
  }

  private void write(Random random) {
    try {
      shop.jdbc.execute(
          WRITES
              .get(random.nextInt(WRITES.size()))
              .formatted(1 + random.nextInt(BOOKS), random.nextInt(1 << 30)));
    } catch (DataAccessException refused) {
      // A constraint or a deadlock: the write changes nothing.
    }
  }

  private long counter(int id) {
    return Long.parseLong(shop.cached(COUNTER, id).replaceAll("\\D", ""));
  }

  private void checkCounter(int id) {
    long least = committed.get(id);
    assertThat(counter(id)).isBetween(least, UNDONE - 1L);
  }

  private void count(Random random) {
    int id = 1 + random.nextInt(2);
    boolean commits = random.nextBoolean();
    shop.transaction()
        .executeWithoutResult(
            status -> {
              shop.jdbc.update(
                  "update stock set amount = amount + ? where shop = 'york' and book_id = ?",
                  commits ? 1 : UNDONE,
                  id);
              assertThat(shop.cached(COUNTER, id)).isEqualTo(shop.fresh(COUNTER, id));
              read(random);
              if (!commits) {
                status.setRollbackOnly();
              }
            });
    committed.addAndGet(id, commits ? 1 : 0);
  }

  private void readInASnapshot(Random random) {
    TransactionTemplate snapshot = shop.transaction();
    snapshot.setReadOnly(random.nextBoolean());
    snapshot.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
    snapshot.executeWithoutResult(
        status -> {
          shop.fresh("select count(*) from book, author, stock");
          IntStream.range(0, 4).forEach(i -> read(random));
          counter(1);
        });
  }
}
