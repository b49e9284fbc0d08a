package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.hibernate.Entities.Account;
import dev.twoq.spring.hibernate.Entities.Note;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.registry.ManagedCache;
import jakarta.persistence.CacheRetrieveMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.hibernate.Session;

/**
 * Seeded reads, writes and losses of entries on several threads. Each write raises a row's number
 * in an entity, its collection, its natural id and a second entity. A rolled-back write makes them
 * negative. A read must get at least the number that was committed before its transaction began.
 */
final class Traffic {
  static final int ROWS = 6;
  private static final int THREADS = 4;

  private final List<Application> instances;
  private final AtomicLongArray committed = new AtomicLongArray(ROWS);
  private final List<Lock> writers = Stream.<Lock>generate(ReentrantLock::new).limit(ROWS).toList();

  /** With several instances a read may lag, and only {@link #assertAllCurrent} applies. */
  Traffic(List<Application> instances) {
    this.instances = instances;
    instances
        .get(0)
        .write(
            session -> {
              for (long id = 0; id < ROWS; id++) {
                session.persist(Account.of(id));
                session.persist(Note.of(id, null));
              }
            });
  }

  void run(long seed, int steps) throws Exception {
    List<Callable<Object>> threads = new ArrayList<>();
    for (int thread = 0; thread < THREADS; thread++) {
      Random random = new Random(seed * 31 + thread);
      threads.add(
          Executors.callable(
              () -> {
                for (int step = 0; step < steps; step++) {
                  step(random);
                }
              }));
    }
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try {
      for (Future<Object> done : pool.invokeAll(threads, 3, TimeUnit.MINUTES)) {
        done.get();
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private void step(Random random) {
    Application app = instances.get(random.nextInt(instances.size()));
    int row = random.nextInt(ROWS);
    int kind = random.nextInt(100);
    if (kind < 12) {
      write(app, row, random.nextInt(8) == 0, random.nextInt(4) == 0);
    } else if (kind < 18) {
      loseEntries(app, random);
    } else {
      long least = instances.size() == 1 ? committed.get(row) : 0;
      boolean slow = random.nextInt(3) == 0;
      int way = random.nextInt(4);
      app.write(
          session -> {
            if (slow) {
              session.createQuery("select count(*) from Account", Long.class).getSingleResult();
            }
            assertThat(read(session, row, way))
                .as("row %s, way %s", row, way)
                .isGreaterThanOrEqualTo(least);
            assertOlderLoginIsGone(session, row, least);
          });
    }
  }

  private static long read(Session session, long row, int way) {
    return switch (way) {
      case 0 -> session.find(Account.class, row).amount;
      case 1 -> session.find(Note.class, row).amount;
      case 2 -> Collections.min(session.find(Account.class, row).marks);
      default ->
          session
              .createQuery("select amount from Account where id = :id", Long.class)
              .setParameter("id", row)
              .setCacheable(true)
              .getSingleResult();
    };
  }

  private static void assertOlderLoginIsGone(Session session, int row, long number) {
    session.clear();
    assertThat(session.bySimpleNaturalId(Account.class).getReference(row + "-" + (number - 1)))
        .isNull();
  }

  private void write(Application app, int row, boolean bulk, boolean rollBack) {
    writers.get(row).lock();
    try (Session session = app.begin()) {
      long next = rollBack ? -7 : committed.get(row) + 1;
      // A writer on another instance must not build on a copy that lags.
      if (instances.size() > 1) {
        session.setProperty("jakarta.persistence.cache.retrieveMode", CacheRetrieveMode.BYPASS);
      }
      Account account = session.find(Account.class, (long) row);
      account.marks.clear();
      account.marks.add(next);
      account.login = row + "-" + next;
      if (bulk) {
        session.flush();
        for (String entity : List.of("Account", "Note")) {
          session
              .createMutationQuery("update " + entity + " set amount = :amount where id = :id")
              .setParameter("amount", next)
              .setParameter("id", (long) row)
              .executeUpdate();
        }
      } else {
        account.amount = next;
        session.find(Note.class, (long) row).amount = next;
      }
      session.flush();
      for (int way = 0; way < 4; way++) {
        session.clear();
        assertThat(read(session, row, way)).as("own write, way %s", way).isEqualTo(next);
      }
      if (rollBack) {
        session.getTransaction().rollback();
      } else {
        session.getTransaction().commit();
        committed.set(row, next);
      }
    } finally {
      writers.get(row).unlock();
    }
  }

  private static void loseEntries(Application app, Random random) {
    List<ManagedCache> regions = List.copyOf(app.regions().all());
    ManagedCache region = regions.get(random.nextInt(regions.size()));
    CacheAdmin admin = new CacheAdmin(app.regions());
    switch (random.nextInt(3)) {
      case 0 -> region.core().clear();
      case 1 -> region.core().remove((long) random.nextInt(ROWS));
      default -> {
        admin.switchTo(region.cache().getName(), false);
        admin.switchTo(region.cache().getName(), true);
      }
    }
  }

  /** Compares all that each instance reads with the database. */
  void assertAllCurrent() {
    for (Application app : instances) {
      for (int each = 0; each < ROWS; each++) {
        int row = each;
        long number =
            app.database.queryForObject("select amount from account where id = ?", Long.class, row);
        assertThat(number).isEqualTo(committed.get(row));
        app.write(
            session -> {
              for (int way = 0; way < 4; way++) {
                assertThat(read(session, row, way))
                    .as("row %s, way %s", row, way)
                    .isEqualTo(number);
              }
              assertOlderLoginIsGone(session, row, number);
            });
      }
    }
  }
}
