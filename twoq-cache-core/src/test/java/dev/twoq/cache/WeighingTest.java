package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.lang.reflect.Proxy;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What weighing counts, what it leaves alone, and what it survives. */
@SuppressWarnings("JdkObsolete")
class WeighingTest {
  private final Weights weights = new Weights();
  private final Logger logger = Logger.getLogger("dev.twoq.cache");
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord record) {
          warnings.add(record.getMessage());
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  private record Holder(Object first, Object second) {}

  @BeforeEach
  void listen() {
    logger.addHandler(handler);
  }

  @AfterEach
  void stopListening() {
    logger.removeHandler(handler);
  }

  @Test
  void whatOutlivesTheValueDoesNotCount() {
    long empty = weights.of(new Holder(null, null));
    assertThat(weights.of(new Holder(TimeUnit.DAYS, String.class))).isEqualTo(empty);
    assertThat(weights.of(new Holder(Thread.currentThread(), getClass().getClassLoader())))
        .isEqualTo(empty);
    Executor service = task -> warnings.add("never");
    assertThat(weights.of(new Holder(service, logger))).isEqualTo(empty);
    assertThat(warnings).isEmpty();
  }

  @Test
  void cyclesAndSharedPartsCountOnce() {
    byte[] part = new byte[10_000];
    assertThat(weights.of(new Holder(part, part))).isEqualTo(weights.of(new Holder(part, null)));
    Object[] cycle = new Object[1];
    long alone = weights.of(cycle);
    cycle[0] = cycle;
    assertThat(weights.of(cycle)).isEqualTo(alone);
  }

  @Test
  void whatTheElementsOfASampleShareCountsOnceWithAllThatItHolds() {
    Object catalogue = SampleValues.some(5000, SampleValues::text).toList();
    Object sharing = SampleValues.some(100_000, i -> new Holder(catalogue, null)).toList();
    Object plain = SampleValues.some(100_000, i -> new Holder(null, null)).toList();
    assertThat(weights.of(sharing) - weights.of(plain))
        .isCloseTo(weights.of(catalogue), withinPercentage(5));
  }

  @Test
  void aDeepListIsWeighedWithNoRecursionAndUpToALimit() {
    long link = weights.of(new Holder(null, null));
    assertThat(weights.of(chain(200_000))).isEqualTo(200_000 * link);
    assertThat(warnings).isEmpty();
    assertThat(weights.of(chain(2_000_000))).isBetween(500_000 * link, 600_000 * link);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("stopped after", Holder.class.getName());
    List<Object> nested = new ArrayList<>();
    for (int i = 0; i < 100_000; i++) {
      nested = new ArrayList<>(List.of(nested));
    }
    assertThat(weights.of(nested)).isGreaterThan(100_000 * 40);
  }

  @Test
  void aValueOfMillionsOfObjectsIsEstimatedOrElseNamed() {
    long link = weights.of(new Holder(null, null));
    Object table =
        SampleValues.some(1000, i -> SampleValues.some(1000, j -> new Holder(null, null)).toList())
            .toList();
    assertThat(weights.of(table)).isBetween(1_000_000 * link, 1_000_000 * (link + 9));
    assertThat(warnings).isEmpty();
    List<Object> linked = new ArrayList<>();
    for (int i = 0; i < 700_000; i++) {
      linked.add(new Holder(i == 0 ? null : linked.get(i - 1), null));
    }
    assertThat(weights.of(linked)).isBetween(350_000 * link, 8 * 700_000 * (link + 8));
    assertThat(warnings).singleElement().asString().contains("stopped after");
  }

  @Test
  void anEntryAboveTheBoundIsMentionedOnce() {
    TwoQCache<Integer, byte[]> cache = TwoQCache.<Integer, byte[]>builder().maxMemory(5000).build();
    cache.put(1, new byte[4800]);
    assertThat(cache.size()).isZero();
    assertThat(warnings).hasSize(1);
    cache.put(2, new byte[6000]);
    cache.put(3, new byte[6000]);
    assertThat(warnings).singleElement().asString().contains("byte[]", "not cached", "5000");
  }

  private static Object chain(int length) {
    Object head = null;
    for (int i = 0; i < length; i++) {
      head = new Holder(head, null);
    }
    return head;
  }

  @Test
  void noCodeOfALazyCollectionRunsEvenInsideTheJdksWrappers() {
    AtomicInteger calls = new AtomicInteger();
    List<Object> lazy =
        new AbstractList<>() {
          @Override
          public Object get(int index) {
            return calls.incrementAndGet();
          }

          @Override
          public int size() {
            return calls.incrementAndGet();
          }
        };
    @SuppressWarnings("serial")
    List<Object> subclass =
        new ArrayList<>() {
          @Override
          public Iterator<Object> iterator() {
            calls.incrementAndGet();
            return super.iterator();
          }

          @Override
          public int size() {
            return calls.incrementAndGet();
          }
        };
    for (List<Object> list : List.of(lazy, subclass)) {
      assertThat(weights.of(list)).isPositive();
      assertThat(weights.of(Collections.unmodifiableList(list))).isGreaterThan(weights.of(list));
      assertThat(
              weights.of(Collections.synchronizedList(Collections.checkedList(list, Object.class))))
          .isGreaterThan(weights.of(list));
    }
    assertThat(calls).hasValue(0);
  }

  @Test
  void theOrderOfAMapThatFollowsAccessStays() {
    Map<Integer, Integer> map = new LinkedHashMap<>(16, 0.75f, true);
    List.of(3, 1, 2).forEach(key -> map.put(key, key));
    assertThat(weights.of(map)).isPositive();
    assertThat(map.keySet()).containsExactly(3, 1, 2);
  }

  @Test
  void aCollectionThatAnotherThreadIsChangingGetsAFairWeight() {
    byte[] shared = new byte[100_000];
    Holder extra = new Holder("one more", shared);
    List<Holder> elements =
        SampleValues.some(3000, i -> new Holder(SampleValues.text(i), shared)).toList();
    Comparator<Holder> byText = Comparator.comparing(holder -> (String) holder.first());
    for (Collection<Holder> collection :
        List.<Collection<Holder>>of(
            new ArrayList<>(),
            new LinkedList<>(),
            new HashSet<>(),
            new LinkedHashSet<>(),
            new TreeSet<>(byText))) {
      collection.addAll(elements);
      assertFairWhile(
          collection,
          () -> {
            collection.add(extra);
            collection.remove(extra);
          });
    }
    Map<Holder, Holder> byAccess =
        Collections.synchronizedMap(new LinkedHashMap<>(16, 0.75f, true));
    elements.forEach(element -> byAccess.put(element, element));
    Random random = new Random(1);
    assertFairWhile(byAccess, () -> byAccess.get(elements.get(random.nextInt(3000))));
  }

  private void assertFairWhile(Object collection, Runnable change) {
    warnings.clear();
    long still = weights.of(collection);
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> changing = new CompletableFuture<>();
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                change.run();
                changing.complete(null);
              }
            });
    changing.join();
    try {
      for (int i = 0; i < 100; i++) {
        // If too few elements are got, only those count, and a warning says so.
        assertThat(weights.of(collection))
            .as(collection.getClass().getName())
            .isBetween(warnings.isEmpty() ? still * 2 / 3 : 3000L * 4, still * 3 / 2);
      }
    } finally {
      done.set(true);
      writer.join();
    }
  }

  @Test
  void aSetThatIsAViewIsNamed() {
    weights.of(new TreeSet<>(List.of(1, 2, 3)).headSet(2));
    weights.of(new ConcurrentSkipListSet<>(List.of(1, 2, 3)).headSet(2));
    weights.of(new ConcurrentHashMap<>(Map.of(1, "a")).keySet("b"));
    assertThat(warnings).hasSize(3);
  }

  @Test
  void anEnumMapHasASlotForEachConstant() {
    long few = weights.of(new EnumMap<>(Map.of(TimeUnit.DAYS, "")));
    long many = weights.of(new EnumMap<>(Map.of(Character.UnicodeScript.LATIN, "")));
    assertThat(many - few).isGreaterThan(4L * (Character.UnicodeScript.values().length - 10));
  }

  @Test
  void aTypeThatCannotBeSeenIntoIsNamedOnceAndItsContentNever() {
    for (int i = 0; i < 3; i++) {
      weights.of(List.of(Pattern.compile("secret"), Pattern.compile("more")));
      weights.of(
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {Comparable.class},
              (proxy, method, arguments) -> 0));
    }
    assertThat(warnings).hasSize(2).noneMatch(warning -> warning.contains("secret"));
    assertThat(warnings.get(0)).contains("java.util.regex.Pattern", "weigher");
    assertThat(warnings.get(1)).contains("proxy of java.lang.Comparable");
  }

  @Test
  void aWeigherGivesTheBytesInstead() {
    TwoQCache<Integer, Pattern> cache =
        TwoQCache.<Integer, Pattern>builder()
            .maxMemory(100_000)
            .weigher((key, value) -> 9000)
            .build();
    for (int key = 0; key < 50; key++) {
      cache.put(key, Pattern.compile("a"));
    }
    assertThat(cache.size()).isEqualTo(10);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aValueIsWeighedWhenWrittenAndNotWhenRead() {
    TwoQCache<Integer, Map<Integer, byte[]>> cache =
        TwoQCache.<Integer, Map<Integer, byte[]>>builder().maxMemory(1 << 20).build();
    Map<Integer, byte[]> value = new HashMap<>();
    cache.put(1, value);
    long before = cache.snapshot().weight();
    value.put(1, new byte[50_000]);
    assertThat(cache.get(1)).isSameAs(value);
    assertThat(cache.snapshot().weight()).isEqualTo(before);
    cache.put(1, value);
    assertThat(cache.snapshot().weight()).isGreaterThan(before + 50_000);
  }
}
