package dev.twoq.spring.model;

import dev.twoq.spring.internal.support.Futures;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/**
 * Actors that read, write, commit and roll back in a seeded order, each on a thread of its own, and
 * the rule that their reads must obey. One actor moves at a time, also in the middle of another's
 * call.
 */
final class Model implements AutoCloseable {
  private static final int ACTORS = 3;

  private final Random random;
  private final Rows rows;
  private final int isolation;
  private final boolean hidesUncommitted;
  private final Runnable passTime;

  private final List<Actor> actors;
  private final long[] committed = new long[Rows.COUNT];
  private final Set<Long> undone = new HashSet<>();
  private final List<String> history = new ArrayList<>();
  private long lastVersion;
  private boolean interrupted;

  /** The rows that were read and did not come from the database. */
  int hits;

  /** The slow reads that have got their row from another's load. */
  int waits;

  /** Ends the slow reads that are under way; each of those has a check. */
  private CompletableFuture<Boolean> arrival = new CompletableFuture<>();

  private final List<Runnable> slowReads = new ArrayList<>();

  /** Waits until every instance has heard of the changes so far. */
  Runnable deliver = () -> {};

  private static final class Actor {
    final Instance instance;
    final ExecutorService thread = Executors.newSingleThreadExecutor();

    /** Its transaction, and any savepoint in that, with the writes made in each. */
    final Deque<Scope> scopes = new ArrayDeque<>();

    /** The rows that it has written, or is writing. A savepoint's rollback may keep the locks. */
    final Set<Integer> locks = new HashSet<>();

    long[] snapshot;
    boolean readOnly;
    boolean busy;

    Actor(Instance instance) {
      this.instance = instance;
    }

    Long ownVersion(int id) {
      return scopes.stream()
          .flatMap(scope -> Stream.ofNullable(scope.last.get(id)))
          .findFirst()
          .orElse(null);
    }
  }

  private record Scope(TransactionStatus status, Map<Integer, Long> last, List<Long> versions) {}

  Model(
      long seed,
      Rows rows,
      List<Instance> instances,
      int isolation,
      boolean hidesUncommitted,
      Runnable passTime) {
    random = new Random(seed);
    this.rows = rows;
    actors =
        IntStream.range(0, ACTORS)
            .mapToObj(i -> new Actor(instances.get(i % instances.size())))
            .toList();
    this.isolation = isolation;
    this.hidesUncommitted = hidesUncommitted;
    this.passTime = passTime;
    // A reader could wait for the load that it interrupts, so only writers move during a read.
    rows.afterRead = () -> interrupt(false);
    rows.afterWrite = () -> interrupt(true);
  }

  void run(int steps) {
    IntStream.range(0, steps).forEach(step -> step(true));
  }

  private void interrupt(boolean reads) {
    if (!interrupted && random.nextInt(3) == 0) {
      interrupted = true;
      Set<Rows.Row> answers = Set.copyOf(rows.answers);
      history.add("(");
      IntStream.range(0, 1 + random.nextInt(4)).forEach(step -> step(reads));
      history.add(")");
      rows.answers.addAll(answers);
      interrupted = false;
    }
  }

  private void step(boolean reads) {
    List<Actor> idle = actors.stream().filter(actor -> !actor.busy).toList();
    Actor actor = idle.get(random.nextInt(idle.size()));
    actor.busy = true;
    try {
      Futures.join(CompletableFuture.runAsync(() -> act(actor, reads), actor.thread));
    } finally {
      actor.busy = false;
    }
  }

  private void act(Actor actor, boolean reads) {
    int choice = random.nextInt(reads ? 30 : 10);
    int id = random.nextInt(Rows.COUNT);
    if (choice < 3) {
      write(actor, id);
    } else if (choice < 6 && actor.scopes.size() < (choice == 3 ? 2 : 1)) {
      begin(actor);
    } else if (choice < 9 && !actor.scopes.isEmpty()) {
      end(actor, random.nextInt(3) > 0);
    } else if (choice == 9) {
      passTime.run();
    } else if (choice == 10) {
      endSlowReads(actor);
    } else if (choice > 24) {
      beginSlowRead(actor, id);
    } else if (reads) {
      read(actor, id);
    }
  }

  private void note(Actor actor, String event) {
    history.add("actor " + actors.indexOf(actor) + " " + event);
  }

  private void begin(Actor actor) {
    DefaultTransactionDefinition definition =
        new DefaultTransactionDefinition(TransactionDefinition.PROPAGATION_NESTED);
    if (actor.scopes.isEmpty()) {
      actor.readOnly = random.nextInt(3) == 0;
      actor.snapshot = committed.clone();
    }
    definition.setReadOnly(actor.readOnly);
    definition.setIsolationLevel(isolation);
    note(actor, actor.readOnly ? "begins, read-only" : "begins");
    actor.scopes.push(
        new Scope(
            actor.instance.transactions.getTransaction(definition),
            new HashMap<>(),
            new ArrayList<>()));
    rows.touch();
  }

  private void end(Actor actor, boolean commits) {
    note(actor, commits ? "commits" : "rolls back");
    Scope scope = actor.scopes.pop();
    if (!commits) {
      actor.instance.transactions.rollback(scope.status);
      undone.addAll(scope.versions);
    } else if (actor.scopes.isEmpty()) {
      actor.instance.transactions.commit(scope.status);
      scope.last.forEach((id, version) -> committed[id] = version);
    } else {
      actor.instance.transactions.commit(scope.status);
      actor.scopes.element().last.putAll(scope.last);
      actor.scopes.element().versions.addAll(scope.versions);
    }
    if (actor.scopes.isEmpty()) {
      actor.locks.clear();
    }
    deliver.run();
  }

  /** Leaves out the writes that would wait for a lock, or that the database would refuse. */
  private void write(Actor actor, int id) {
    boolean inTransaction = !actor.scopes.isEmpty();
    boolean conflicts =
        inTransaction
            && isolation == TransactionDefinition.ISOLATION_REPEATABLE_READ
            && actor.snapshot[id] != committed[id];
    if (conflicts
        || (inTransaction && actor.readOnly)
        || actors.stream().anyMatch(other -> other != actor && other.locks.contains(id))) {
      return;
    }
    int way = random.nextInt(actor.instance.writes.size());
    long version = ++lastVersion;
    note(actor, "writes " + id + " = " + version + " in way " + way);
    actor.locks.add(id);
    actor.instance.writes.get(way).write(id, version);
    deliver.run();
    if (inTransaction) {
      actor.scopes.element().last.put(id, version);
      actor.scopes.element().versions.add(version);
    } else {
      committed[id] = version;
      actor.locks.clear();
      // Snapshots that were taken during the call may or may not have it.
      actors.stream()
          .filter(other -> other.snapshot != null)
          .forEach(other -> other.snapshot[id] = -1);
    }
  }

  private void read(Actor actor, int id) {
    int way = random.nextInt(actor.instance.reads.size());
    long[] oldest = committed.clone();
    Set<Long> gone = Set.copyOf(undone);
    rows.answers.clear();
    note(actor, "reads " + id + " in way " + way);
    for (Rows.Row row : actor.instance.reads.get(way).apply(id)) {
      note(actor, "gets " + row);
      Long own = actor.ownVersion(row.id());
      check(own == null || own == row.version(), "a transaction sees its own write");
      if (!rows.answers.contains(row)) {
        hits++;
        check(
            row.version() >= oldest[row.id()],
            "no call gets a value older than a write that has ended");
        check(!gone.contains(row.version()), "no call gets a value that was rolled back");
        check(
            !hidesUncommitted || !isUncommittedElsewhere(actor, row),
            "no call gets another's uncommitted value");
      }
    }
  }

  private void beginSlowRead(Actor actor, int id) {
    long oldest = committed[id];
    Set<Long> gone = Set.copyOf(undone);
    AtomicBoolean ran = new AtomicBoolean();
    CompletableFuture<Boolean> own = arrival;
    Supplier<CompletableFuture<?>> source =
        () -> {
          ran.set(true);
          return own;
        };
    note(actor, "begins a slow read of " + id);
    Readers readers = actor.instance.readers;
    CompletableFuture<Rows.Row> result =
        random.nextBoolean() ? readers.slow(id, source) : readers.slowSync(id, source);
    boolean hit = result.isDone();
    slowReads.add(
        () -> {
          Rows.Row row = result.orTimeout(30, TimeUnit.SECONDS).join();
          note(actor, "gets slowly " + row);
          waits += hit || ran.get() ? 0 : 1;
          check(
              ran.get() || row.version() >= oldest,
              "no waiter gets a value older than a write that had ended");
          check(
              ran.get() || !gone.contains(row.version()),
              "no waiter gets a value that had been rolled back");
        });
  }

  private void endSlowReads(Actor actor) {
    note(actor, "ends the slow reads");
    arrival.complete(true);
    slowReads.forEach(Runnable::run);
    slowReads.clear();
    arrival = new CompletableFuture<>();
  }

  private boolean isUncommittedElsewhere(Actor reader, Rows.Row row) {
    return actors.stream()
        .filter(actor -> actor != reader)
        .flatMap(actor -> actor.scopes.stream())
        .anyMatch(scope -> scope.versions.contains(row.version()));
  }

  private void check(boolean holds, String rule) {
    if (!holds) {
      throw new AssertionError(
          "Broken: "
              + rule
              + "\n"
              + String.join(
                  "\n", history.subList(Math.max(0, history.size() - 60), history.size())));
    }
  }

  @Override
  public void close() {
    rows.afterRead = () -> {};
    for (Actor actor : actors) {
      CompletableFuture.runAsync(
              () ->
                  actor.scopes.forEach(scope -> actor.instance.transactions.rollback(scope.status)),
              actor.thread)
          .join();
      actor.thread.shutdown();
    }
  }
}
