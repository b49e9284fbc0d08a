package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that collide, change, fail or use the cache. */
class AwkwardKeysTest {
  private static final AtomicLong comparisons = new AtomicLong();

  private final TwoQCache<Object, Object> cache = TwoQCache.builder().size(8000).build();

  @AfterEach
  void staysConsistent() {
    Internals.assertConsistent(cache);
  }

  /** All of these have one hash code. */
  record Ranked(int id) implements Comparable<Ranked> {
    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public boolean equals(Object other) {
      comparisons.incrementAndGet();
      return other instanceof Ranked that && id == that.id;
    }

    @Override
    public int compareTo(Ranked other) {
      comparisons.incrementAndGet();
      return Integer.compare(id, other.id);
    }
  }

  private record Pair(String tenant, Object part) {}

  static List<IntFunction<Object>> orderable() {
    return List.of(
        Ranked::new,
        id -> List.of("a", new Ranked(id)),
        id -> new ArrayList<>(Arrays.asList(null, new Ranked(id))),
        id -> new Pair("a", new Ranked(id)),
        id -> new Pair(null, List.of(new Pair("b", new Ranked(id)), Thread.State.NEW)));
  }

  @ParameterizedTest
  @MethodSource("orderable")
  void collidingKeysCostALogarithm(IntFunction<Object> key) {
    comparisons.set(0);
    CompletableFuture<Object> source = new CompletableFuture<>();
    IntStream.range(0, 8000)
        .mapToObj(id -> cache.getAsync(key.apply(id), missing -> source))
        .forEach(load -> assertThat(load).isNotDone());
    source.complete("v");
    assertThat(IntStream.range(0, 8000).mapToObj(key)).allMatch(cache::contains);
    IntStream.range(8000, 16_000).forEach(id -> cache.put(key.apply(id), id));
    assertThat(IntStream.range(8000, 16_000).mapToObj(key)).allMatch(cache::remove);
    // A search of all would take 4,000 on average.
    assertThat(comparisons.get() / 32_000).isLessThan(300);
  }

  /** Its components differ where its keys are equal, so they must not be used to order it. */
  record Loose(int id, int note) {
    @Override
    public final int hashCode() {
      return 0;
    }

    @Override
    public final boolean equals(Object other) {
      return other instanceof Loose that && id == that.id;
    }
  }

  /** Its order is coarser than its equality, and fails for some. */
  record Careless(BigDecimal amount) implements Comparable<Careless> {
    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public int compareTo(Careless other) {
      return amount.compareTo(other.amount);
    }
  }

  @Test
  @SuppressWarnings("JdkObsolete")
  void collidingKeysOfAllKindsBehaveAsInAMap() {
    Random random = new Random(3);
    // A HashMap would call compareTo too.
    Map<Object, Object> model = new Hashtable<>();
    for (int step = 0; step < 30_000; step++) {
      int id = random.nextInt(40);
      Object key =
          switch (random.nextInt(7)) {
            case 0 -> new Ranked(id);
            case 1 -> new Loose(id, step);
            case 2 -> new Careless(id == 0 ? null : BigDecimal.valueOf(id / 2).setScale(id % 2));
            case 3 -> List.of(id, -31 * id - 961);
            case 4 -> new ArrayList<>(List.of(id, -31 * id - 961));
            case 5 -> new Pair(null, new Loose(id, step));
            default -> (long) id << 32 | id;
          };
      switch (random.nextInt(3)) {
        case 0 -> {
          cache.put(key, step);
          model.put(key, step);
        }
        case 1 -> assertThat(cache.remove(key)).isEqualTo(model.remove(key) != null);
        default -> assertThat(cache.get(key)).isEqualTo(model.get(key));
      }
    }
    assertThat(cache.keys()).containsExactlyInAnyOrderElementsOf(model.keySet());
  }

  private static final class Mutable implements Comparable<Mutable> {
    int id;

    Mutable(int id) {
      this.id = id;
    }

    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Mutable that && id == that.id;
    }

    @Override
    public int compareTo(Mutable other) {
      return Integer.compare(id, other.id);
    }
  }

  @Test
  void aMutatedKeyHidesNoOther() {
    List<Mutable> keys = IntStream.range(0, 600).mapToObj(Mutable::new).toList();
    keys.forEach(key -> cache.put(key, key.id));
    for (int id = 0; id < 600; id += 3) {
      keys.get(id).id = id % 2 == 0 ? -1 - id : 1000 + id;
    }
    assertThat(IntStream.range(0, 600).filter(id -> id % 3 != 0))
        .allMatch(id -> id.equals(cache.get(new Mutable(id))));
    cache.clear();
  }

  /** Runs the given code in its {@code equals}. */
  record Active(Runnable code) {
    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public boolean equals(Object other) {
      code.run();
      return false;
    }
  }

  @Test
  void aKeyThatUsesTheCacheInItsEqualsGetsAClearError() throws Exception {
    cache.put(new Active(() -> {}), 1);
    AtomicLong next = new AtomicLong(1);
    Active loading = new Active(() -> cache.get(next.incrementAndGet(), key -> key));
    assertThat(new Caller<>(() -> cache.putIfAbsent(loading, 2)).failure())
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("equals");
    cache.clear();
  }

  @Test
  void noThreadRunsTheEqualsOfAnothersKey() throws Exception {
    cache.put(new Active(() -> {}), 1);
    AtomicLong strangers = new AtomicLong();
    Caller.race(
        2,
        id -> {
          Thread own = Thread.currentThread();
          Active key =
              new Active(
                  () -> {
                    if (Thread.currentThread() != own) {
                      strangers.incrementAndGet();
                    }
                  });
          for (int i = 0; i < 100_000; i++) {
            // A null takes the lock even where other values are replaced without it.
            cache.put(id == 0 ? key : "other", null);
          }
          return id;
        });
    assertThat(strangers).hasValue(0);
  }

  @Test
  void aKeyThatFailsLeavesTheOrderAlone() {
    IntStream.range(0, 100).forEach(key -> cache.put(key, key));
    Active failing =
        new Active(
            () -> {
              throw new StackOverflowError();
            });
    assertThatThrownBy(() -> cache.putIfAbsent(failing, 1)).isInstanceOf(StackOverflowError.class);
    assertThat(cache.keys()).isEqualTo(IntStream.range(0, 100).boxed().toList());
  }
}
