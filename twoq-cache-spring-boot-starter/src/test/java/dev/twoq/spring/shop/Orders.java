package dev.twoq.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The source. An order's user is its id's tens, and a negative id has no order. */
public final class Orders {
  public final List<List<Long>> asked = new CopyOnWriteArrayList<>();
  private final Map<Long, Integer> versions = new ConcurrentHashMap<>();

  /** Runs once a query has its rows. */
  public volatile Consumer<List<Long>> afterRead = ids -> {};

  public Order peek(long id) {
    return id < 0 ? null : new Order(id, id / 10, versions.getOrDefault(id / 10, 0));
  }

  public void changeUser(long user) {
    versions.merge(user, 1, Integer::sum);
  }

  /** Gives the rows in an order of its own. */
  public List<Order> read(Iterable<Long> ids) {
    List<Long> own = new ArrayList<>();
    ids.forEach(own::add);
    asked.add(own);
    List<Order> rows = own.stream().sorted().map(this::peek).filter(Objects::nonNull).toList();
    afterRead.accept(own);
    return rows;
  }

  Map<Long, Order> readMap(Iterable<Long> ids) {
    return read(ids).stream().collect(Collectors.toMap(Order::id, order -> order));
  }

  Order readOne(long id) {
    return readMap(List.of(id)).get(id);
  }

  /** Runs an action in the next query alone. */
  public void afterNextRead(Runnable action) {
    afterRead =
        ids -> {
          afterRead = later -> {};
          action.run();
        };
  }

  /** Starts a call on a thread of its own, and returns once its query has read and is held. */
  public <T> Held<T> hold(Supplier<T> call) {
    CompletableFuture<Boolean> read = new CompletableFuture<>();
    CompletableFuture<Runnable> gate = new CompletableFuture<>();
    afterNextRead(
        () -> {
          read.complete(true);
          gate.join().run();
        });
    CompletableFuture<T> result =
        CompletableFuture.supplyAsync(call, task -> new Thread(task).start());
    CompletableFuture.anyOf(read, result).join();
    assertThat(read).as("the query").isDone();
    return new Held<>(gate, result);
  }

  /** Starts a call on a thread of its own, and returns once that has had to wait. */
  public static <T> CompletableFuture<T> waiting(Supplier<T> call) {
    AtomicReference<Thread> thread = new AtomicReference<>();
    CompletableFuture<T> result =
        CompletableFuture.supplyAsync(
            call,
            task -> {
              thread.set(new Thread(task));
              thread.get().start();
            });
    await()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () ->
                thread.get().getState() == Thread.State.WAITING
                    || thread.get().getState() == Thread.State.TIMED_WAITING);
    return result;
  }

  public record Held<T>(CompletableFuture<Runnable> gate, CompletableFuture<T> result) {
    public T finish() {
      gate.complete(() -> {});
      return result.join();
    }

    public void fail(RuntimeException failure) {
      gate.complete(
          () -> {
            throw failure;
          });
    }
  }
}
