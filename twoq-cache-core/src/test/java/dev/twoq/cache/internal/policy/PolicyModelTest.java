package dev.twoq.cache.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.internal.store.Internals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds each policy, in the real engine, to its naive model under seeded random operations. */
class PolicyModelTest {
  private static final double[] RATIOS = {0, 0.1, 0.25, 0.5, 0.99, 1};

  record Case(
      String name,
      UnaryOperator<TwoQCacheBuilder<Integer, Integer>> settings,
      Supplier<Models.Model> model) {
    @Override
    public String toString() {
      return name;
    }
  }

  static List<Case> cases() {
    List<Case> cases = new ArrayList<>();
    for (double a : RATIOS) {
      for (double b : RATIOS) {
        String ratios = " " + a + " " + b;
        cases.add(
            new Case(
                "2q" + ratios,
                c -> c.recentRatio(a).ghostRatio(b),
                () -> new Models.TwoQ(a, b, false)));
        cases.add(
            new Case(
                "2q-full" + ratios,
                c -> c.policy(EvictionPolicy.TWO_Q_FULL).recentRatio(a).ghostRatio(b),
                () -> new Models.TwoQ(a, b, true)));
        cases.add(
            new Case(
                "w-tinylfu" + ratios,
                c -> c.policy(EvictionPolicy.W_TINYLFU).windowRatio(a).protectedRatio(b),
                () -> new Models.WindowTinyLfu(a, b)));
      }
      cases.add(
          new Case(
              "slru " + a,
              c -> c.policy(EvictionPolicy.SLRU).protectedRatio(a),
              () -> new Models.Slru(a)));
    }
    for (int n : new int[] {1, 2, 3, 8}) {
      for (long span : new long[] {1, 7, 1_000_000}) {
        cases.add(
            new Case(
                "lru-k " + n + " " + span,
                c -> c.policy(EvictionPolicy.LRU_K).k(n).period(span),
                () -> new Models.LruK(n, span)));
        cases.add(
            new Case(
                "mq " + n + " " + span,
                c -> c.policy(EvictionPolicy.MQ).queues(n).lifetime(span),
                () -> new Models.MultiQueue(n, span)));
      }
    }
    cases.addAll(adaptiveCases());
    cases.add(new Case("lru", c -> c.policy(EvictionPolicy.LRU), Models.Lru::new));
    cases.add(new Case("fifo", c -> c.policy(EvictionPolicy.FIFO), Models.Fifo::new));
    cases.add(new Case("lfu", c -> c.policy(EvictionPolicy.LFU), Models.Lfu::new));
    cases.add(new Case("tinylfu", c -> c.policy(EvictionPolicy.TINYLFU), Models.TinyLfu::new));
    return cases;
  }

  static List<Case> adaptiveCases() {
    UnaryOperator<TwoQCacheBuilder<Integer, Integer>> adaptive =
        c -> c.policy(EvictionPolicy.ADAPTIVE);
    return List.of(
        new Case("adaptive", adaptive, () -> new AdaptiveModel(0.01, 3)),
        new Case(
            "adaptive 0.5 1",
            c -> adaptive.apply(c).recentRatio(0.5).ghostRatio(1),
            () -> new AdaptiveModel(0.5, 1)),
        new Case(
            "adaptive 1 0",
            c -> adaptive.apply(c).recentRatio(1).ghostRatio(0),
            () -> new AdaptiveModel(1, 0)));
  }

  /** Most of its rules need more entries, and traffic with a shape, to come into play. */
  @ParameterizedTest
  @MethodSource("adaptiveCases")
  void adaptiveBehavesAsItsModelThroughChangingTraffic(Case policy) {
    for (int size : new int[] {40, 250}) {
      Random random = new Random(size);
      List<IntUnaryOperator> phases =
          List.of(
              i -> random.nextInt(1 + random.nextInt(4 * size)),
              i -> i % (size * 3 / 2),
              i -> Math.abs(i % (4 * size) - 2 * size),
              i -> 10_000 + i / 2 - i % 2 * random.nextInt(size / 2),
              i -> 100_000 + i,
              i -> i / 100 + random.nextInt(size + 5));
      TwoQCache<Integer, Integer> cache =
          policy.settings().apply(TwoQCache.<Integer, Integer>builder().size(size)).build();
      Models.Model model = policy.model().get();
      model.size = size;
      for (int step = 0; step < 12 * 30 * size; step++) {
        Integer key = phases.get(step / (30 * size) % phases.size()).applyAsInt(step);
        boolean held = cache.get(key) != null;
        assertThat(held).as("size %d, step %d", size, step).isEqualTo(model.keys().contains(key));
        if (held) {
          model.hit(key);
        } else {
          cache.put(key, step);
          model.insert(key);
        }
        if (random.nextInt(100) == 0) {
          cache.remove(key);
          model.remove(key);
          assertThat(cache.keys()).as("size %d, step %d", size, step).isEqualTo(model.keys());
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void behavesAsItsModel(Case policy) {
    for (int size = 1; size <= 12; size++) {
      run(policy, size);
    }
  }

  private static void run(Case policy, int size) {
    Random random = new Random(policy.name().hashCode() * 31L + size);
    TwoQCache<Integer, Integer> cache =
        policy.settings().apply(TwoQCache.<Integer, Integer>builder().size(size)).build();
    Models.Model model = policy.model().get();
    model.size = size;
    Map<Integer, Integer> values = new HashMap<>();
    for (int step = 0; step < 1500; step++) {
      Integer key = random.nextInt(1 + random.nextInt(4 * size + 2));
      boolean held = model.keys().contains(key);
      Integer expected = held ? values.get(key) : null;
      int dice = random.nextInt(400);
      if (dice < 150) {
        assertThat(cache.get(key)).isEqualTo(expected);
        if (held) {
          model.hit(key);
        }
      } else if (dice < 350) {
        cache.put(key, step);
        values.put(key, step);
        if (held) {
          model.hit(key);
        } else {
          model.insert(key);
        }
      } else if (dice < 370) {
        assertThat(cache.peek(key)).isEqualTo(expected);
        assertThat(cache.contains(key)).isEqualTo(held);
      } else if (dice < 394) {
        assertThat(cache.remove(key)).isEqualTo(held);
        model.remove(key);
      } else if (dice < 399) {
        int before = model.keys().size();
        model.resize(1 + random.nextInt(2 * size));
        assertThat(cache.resize(model.size)).isEqualTo(before - model.keys().size());
      } else {
        assertThat(cache.clear()).isEqualTo(model.keys().size());
        int capacity = model.size;
        model = policy.model().get();
        model.size = capacity;
      }
      // Looking applies the buffered hits, so most steps must go unwatched.
      if (random.nextInt(8) == 0) {
        List<List<Object>> queues = Internals.queues(cache);
        assertThat(cache.keys()).as("size %d, step %d", size, step).isEqualTo(model.keys());
        assertThat(cache.values()).isEqualTo(model.keys().stream().map(values::get).toList());
        assertThat(queues.get(queues.size() - 1))
            .as("ghosts, size %d, step %d", size, step)
            .isEqualTo(model.ghosts);
        Internals.assertConsistent(cache);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"LRU, bcd", "LFU, acd"})
  void endsTheHandCheckedCaseAsExpected(EvictionPolicy policy, String kept) {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder().size(3).policy(policy).build();
    "abcaaaabcd".chars().forEach(key -> cache.get(key, k -> k));
    assertThat(cache.keys()).containsExactlyInAnyOrderElementsOf(kept.chars().boxed().toList());
  }
}
