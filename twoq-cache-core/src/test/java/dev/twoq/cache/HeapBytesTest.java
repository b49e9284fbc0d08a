package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphStats;

/** The weights against JOL and against the real heap, each in a JVM with some layout of objects. */
@Tag("slow")
class HeapBytesTest {
  private static final String NARROW = "-XX:+UseCompressedOops";
  private static final String WIDE = "-XX:-UseCompressedOops";
  private static final String COMPACT = "-XX:+UseCompactObjectHeaders";

  private static String run(Class<?> main, String options, String... arguments) throws Exception {
    assumeTrue(!options.contains(COMPACT) || Runtime.version().feature() >= 25, "needs Java 25");
    return Forked.run(Duration.ofMinutes(5), List.of(options.split("\\|", -1)), main, arguments);
  }

  @ParameterizedTest
  @ValueSource(strings = NARROW)
  void weightsAreWithinATenthOfJols(String layout) throws Exception {
    assertThat(run(AgainstJol.class, layout + "|-Xmx1g|-Djdk.attach.allowAttachSelf"))
        .contains("compared");
  }

  @ParameterizedTest
  @ValueSource(strings = {WIDE, "-XX:-CompactStrings|-XX:ObjectAlignmentInBytes=16"})
  void soTheyAreInRarerLayouts(String layout) throws Exception {
    weightsAreWithinATenthOfJols(layout);
  }

  @ParameterizedTest
  @ValueSource(strings = {COMPACT, COMPACT + "|" + WIDE})
  void soTheyAreWithCompactHeaders(String layout) throws Exception {
    weightsAreWithinATenthOfJols(layout);
  }

  static final class AgainstJol {
    private AgainstJol() {}

    public static void main(String[] arguments) {
      System.setProperty("jol.magicFieldOffset", "true");
      System.setProperty("jol.skipHotspotSAAttach", "true");
      Weights weights = new Weights();
      SoftAssertions all = new SoftAssertions();
      List<Double> ratios = new ArrayList<>();
      SampleValues.byName()
          .forEach(
              (name, value) -> {
                long ours = weights.of(value);
                long jols = GraphStats.parseInstance(value).totalSize();
                ratios.add((double) ours / (double) jols);
                all.assertThat((double) ours / (double) jols)
                    .as("%s: %d, JOL %d", name, ours, jols)
                    .isBetween(0.9, 1.1);
              });
      TwoQCache<Long, Long> used = TwoQCache.<Long, Long>builder().size(10).build();
      used.get(1L, key -> key);
      used.get(1L);
      all.assertThat(GraphStats.parseInstance(used).totalSize())
          .as("a small cache, which must not lead a heap tool to the threads that used it")
          .isLessThan(20_000);
      all.assertAll();
      System.out.println(
          "compared " + ratios.stream().mapToDouble(each -> each).summaryStatistics());
    }
  }

  @Test
  void weighingPrintsNothing() throws Exception {
    assertThat(run(Quietly.class, "-Xmx1g")).isEmpty();
  }

  static final class Quietly {
    private Quietly() {}

    public static void main(String[] arguments) {
      SampleValues.byName().values().forEach(new Weights()::of);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {NARROW, WIDE})
  void aFullCacheRetainsItsBound(String layout) throws Exception {
    assertThat(run(OnTheRealHeap.class, layout + "|-Xmx512m|-XX:+UseSerialGC")).contains("budget");
  }

  @Test
  void aFullCacheRetainsItsBoundWithCompactHeaders() throws Exception {
    aFullCacheRetainsItsBound(COMPACT);
  }

  static final class OnTheRealHeap {
    private static final long BOUND = 8 << 20;
    private static final SoftAssertions all = new SoftAssertions();

    private OnTheRealHeap() {}

    public static void main(String[] arguments) {
      mixed(bounded().build());
      for (EvictionPolicy policy : EvictionPolicy.values()) {
        measure(
            policy.id() + ", mixed", () -> filled(bounded().policy(policy), OnTheRealHeap::mixed));
        measure(
            policy.id() + ", tiny", () -> filled(bounded().policy(policy), OnTheRealHeap::tiny));
      }
      measure("with a ttl", () -> filled(bounded().ttl(Duration.ofDays(1)), OnTheRealHeap::tiny));
      measure("ghosts of long keys", () -> filled(bounded(), OnTheRealHeap::scanBesideLargeValues));
      measure("shared tags", () -> filled(bounded(), cache -> tagged(cache, 100)));
      measure("tags of their own", () -> filled(bounded(), cache -> tagged(cache, 1 << 30)));
      measure("budget", OnTheRealHeap::manyInOneBudget);
      all.assertAll();
    }

    private static TwoQCacheBuilder<Object, Object> bounded() {
      return TwoQCache.builder().maxMemory(BOUND);
    }

    private static Object filled(
        TwoQCacheBuilder<Object, Object> builder, Consumer<TwoQCache<Object, Object>> traffic) {
      TwoQCache<Object, Object> cache = builder.build();
      traffic.accept(cache);
      return cache;
    }

    private static int skewed(Random random, int keys) {
      return 1000 + (int) (keys * Math.pow(random.nextDouble(), 2));
    }

    private static Object mixedValue(int key) {
      return switch (key % 6) {
        case 0 -> SampleValues.order(key, key % 20);
        case 1 -> SampleValues.family(key % 11, SampleValues.text(key));
        case 2 -> new byte[key % 3000];
        case 3 -> "€".repeat(key % 500);
        case 4 -> SampleValues.some(key % 30, i -> (long) key + i).collect(Collectors.toSet());
        default -> null;
      };
    }

    private static void mixed(TwoQCache<Object, Object> cache) {
      Random random = new Random(1);
      for (int i = 0; i < 40_000; i++) {
        int key = skewed(random, 60_000);
        cache.get("key " + key, unused -> mixedValue(key));
      }
    }

    private static void tiny(TwoQCache<Object, Object> cache) {
      Random random = new Random(1);
      for (int i = 0; i < 300_000; i++) {
        cache.get((long) skewed(random, 500_000), key -> 1L + (Long) key);
      }
    }

    private static void tagged(TwoQCache<Object, Object> cache, int users) {
      for (long key = 1000; key < 100_000; key++) {
        TagsTest.put(cache, key, key, "user:" + key % users, "région €" + key % users);
      }
    }

    private static void scanBesideLargeValues(TwoQCache<Object, Object> cache) {
      for (int i = 0; i < 200_000; i++) {
        cache.get(i % 50, key -> new byte[100_000]);
        cache.get(i % 50);
        cache.put("k".repeat(200) + i, null);
      }
    }

    private static Object manyInOneBudget() {
      MemoryBudget budget = MemoryBudget.of(BOUND);
      List<TwoQCache<Object, Object>> caches =
          Stream.of(EvictionPolicy.values())
              .map(policy -> TwoQCache.builder().policy(policy).budget(budget).build())
              .toList();
      Random random = new Random(1);
      for (int i = 0; i < 200_000; i++) {
        int key = skewed(random, 20_000);
        caches.get(i % caches.size()).get(key, unused -> mixedValue(key));
      }
      return caches;
    }

    private static void measure(String name, Supplier<Object> fill) {
      long before = used();
      Object kept = fill.get();
      double retained;
      try {
        retained = (double) (used() - before) / BOUND;
      } finally {
        Reference.reachabilityFence(kept);
      }
      System.out.printf(Locale.ROOT, "%s: %.3f%n", name, retained);
      all.assertThat(retained).as(name).isBetween(0.85, 1.1);
    }

    /** The serial collector leaves some dead space in all but each fourth full collection. */
    private static long used() {
      long least = Long.MAX_VALUE;
      for (int i = 0; i < 4; i++) {
        System.gc();
        least = Math.min(least, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
      }
      return least;
    }
  }
}
