package dev.twoq.cache;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Values of the kinds that applications cache. */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder"})
final class SampleValues {
  private SampleValues() {}

  record Line(String article, int count, BigDecimal price) {}

  record Cell(int x, int y) {
    @Override
    public int hashCode() {
      return x + y;
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  record ByRank(long[] ranks) implements Comparator<String> {
    @Override
    public int compare(String one, String other) {
      return Long.compare(ranks[one.length()], ranks[other.length()]);
    }
  }

  record Order(long id, UUID customer, Instant placed, Optional<String> note, List<Line> lines) {}

  @SuppressWarnings("UnusedVariable")
  static class Bean {
    private long id = 1;
    private boolean active;
    private String name;
    private Bean parent;
    private Object other;
    private transient byte[] picture;
    final List<Bean> children = new ArrayList<>();

    Bean(String name, Bean parent, Object other) {
      this.name = name;
      this.parent = parent;
      this.other = other;
      picture = new byte[name.length()];
    }
  }

  @SuppressWarnings({"UnusedVariable", "serial"})
  static final class Document extends LinkedHashMap<String, Object> {
    private final String source = text(7);
  }

  static String text(int seed) {
    return "text number " + seed + "x".repeat(Math.floorMod(seed * 31, 40));
  }

  static <T> Stream<T> some(int count, IntFunction<T> each) {
    return IntStream.range(0, count).mapToObj(each);
  }

  static Order order(int seed, int lines) {
    return new Order(
        seed,
        new UUID(seed, 1),
        Instant.ofEpochSecond(seed + 1),
        Optional.of(text(seed)),
        some(lines, i -> new Line(text(seed + i), i, BigDecimal.valueOf(1999 + i, 2))).toList());
  }

  /** Children that point back at their parent, and all at one object. */
  static Bean family(int children, Object shared) {
    Bean parent = new Bean("parent", null, shared);
    some(children, i -> new Bean(text(i), parent, shared)).forEach(parent.children::add);
    return parent;
  }

  static Map<String, Object> byName() {
    Map<String, Object> values = new LinkedHashMap<>();
    LocalDateTime time = LocalDateTime.of(2020, 2, 3, 4, 5, 6);
    Stream.of(
            1000,
            1000L,
            1.5,
            'é',
            new UUID(1, 2),
            new Date(5),
            time,
            time.toLocalDate(),
            time.toLocalTime(),
            Instant.ofEpochSecond(5),
            Duration.ofSeconds(5),
            Period.ofDays(3),
            YearMonth.of(2020, 1),
            BigInteger.TWO.pow(500),
            new BigDecimal("19.99"),
            Optional.of(text(1)),
            OptionalLong.of(3),
            new AtomicReference<>(text(2)),
            Map.entry(text(1), text(2)),
            new StringBuilder(text(3)),
            BitSet.valueOf(new long[] {1, 2, 3}),
            ByteBuffer.allocate(500),
            URI.create("https://example.com/products/7?view=full"),
            new long[100],
            new byte[13],
            new int[30][20],
            order(1, 3))
        .forEach(value -> values.put(value.getClass().getSimpleName(), value));
    values.put("a long decimal", new BigDecimal("1234567890123456789012345.678"));
    values.put(
        "times with an offset", some(50, i -> time.plusDays(i).atOffset(ZoneOffset.UTC)).toList());
    values.put(
        "times with a zone", some(50, i -> time.plusDays(i).atZone(ZoneOffset.UTC)).toList());
    values.put("a small decimal that keeps its integer", new BigDecimal(new BigInteger("1999"), 2));
    values.put("a decimal of one digit", BigDecimal.valueOf(7, 2));
    values.put("short text", "abc");
    values.put("long text", "é".repeat(100_000));
    values.put("wide text", "€ 5");
    values.put("long text with one wide character", "a".repeat(70_001) + "€" + "a".repeat(999));
    values.put("one object many times", Collections.nCopies(50_000, text(1)).toArray());
    values.put("an empty list", new ArrayList<>());
    values.put("an empty map", new HashMap<>(Map.of()));
    for (int size : new int[] {1, 2, 7, 100, 2500}) {
      addCollections(values, size);
    }
    values.put("lists of lists", some(200, i -> some(150, j -> text(i + j)).toList()).toList());
    values.put("growing texts", some(20_000, i -> "x".repeat(i / 40)).collect(Collectors.toList()));
    values.put("every eighth large", some(32_768, i -> new byte[i % 8 == 0 ? 300 : 100]).toList());
    values.put("many orders", some(2000, i -> order(i, 1 + i % 9)).toList());
    addEntangled(values);
    addOddlySized(values);
    return values;
  }

  /** Collections whose capacity is not what their additions would have given them. */
  @SuppressWarnings("serial")
  static final class Recent extends LinkedHashMap<Integer, Integer> {
    Recent() {
      super(10_000, 0.75f, true);
    }
  }

  private static void addOddlySized(Map<String, Object> values) {
    for (int capacity : new int[] {2, 5000}) {
      for (Map<Long, Long> map :
          List.<Map<Long, Long>>of(new HashMap<>(capacity), new ConcurrentHashMap<>(capacity))) {
        map.put(1000L, 2000L);
        values.put(map.getClass().getName() + " for " + capacity, map);
      }
      for (Collection<Long> collection :
          List.<Collection<Long>>of(
              new HashSet<>(capacity),
              ConcurrentHashMap.newKeySet(capacity),
              new Vector<>(capacity))) {
        collection.add(1000L);
        values.put(collection.getClass().getName() + " for " + capacity, collection);
      }
    }
    Map<String, String> emptied = new HashMap<>();
    some(3000, SampleValues::text).forEach(text -> emptied.put(text, text));
    emptied.clear();
    values.put("an emptied map", emptied);
    for (int room : new int[] {1, 5000}) {
      Map<Integer, Integer> linkedMap = new LinkedHashMap<>(room);
      linkedMap.put(1000, 2000);
      values.put("a linked map with room for " + room, linkedMap);
      Set<Integer> linkedSet = new LinkedHashSet<>(room);
      linkedSet.add(1000);
      values.put("a linked set with room for " + room, linkedSet);
    }
    Map<Integer, Integer> recent = new Recent();
    recent.put(1000, 2000);
    values.put("a subclass of a linked map with much room", recent);
    Map<Integer, Integer> emptiedLinked = new LinkedHashMap<>(5000);
    emptiedLinked.put(1, 1);
    emptiedLinked.clear();
    values.put("an emptied linked map", emptiedLinked);
    values.put("an empty set", new HashSet<>());
    values.put(
        "a map whose buckets are trees",
        some(3000, i -> new Cell(i / 100, i % 100))
            .collect(Collectors.toMap(cell -> cell, cell -> "")));
    values.put(
        "a set with its own order",
        some(3, SampleValues::text)
            .collect(Collectors.toCollection(() -> new TreeSet<>(new ByRank(new long[2000])))));
  }

  /** Values in which a sample of a collection does not stand for the rest. */
  private static void addEntangled(Map<String, Object> values) {
    List<Order> orders = some(4000, i -> order(i, 1)).toList();
    values.put("a list and its copy", List.of(orders, new ArrayList<>(orders)));
    values.put(
        "a list and its index",
        List.of(
            orders, orders.stream().collect(Collectors.toMap(Order::customer, order -> order))));
    List<Bean> linked = new ArrayList<>();
    List<Bean> tree = new ArrayList<>();
    for (int i = 0; i < 6000; i++) {
      linked.add(new Bean(text(i), i == 0 ? null : linked.get(i - 1), null));
      tree.add(new Bean(text(i), i == 0 ? null : tree.get(i / 4), null));
      tree.get(i / 4).children.add(tree.get(i));
    }
    values.put("elements that are linked", linked);
    values.put("a tree and a list of its nodes", tree);
    values.put(
        "rows that share parents",
        some(20_000, i -> Optional.of(orders.get(i * 7 % 4000))).toList());
    List<String> names = some(10_000, SampleValues::text).toList();
    values.put("a dozen lists of the same", some(12, i -> names.stream().toList()).toList());
    List<byte[]> groups = some(50_000, i -> new byte[200]).toList();
    values.put(
        "neighbours that share", some(150_000, i -> Optional.of(groups.get(i / 3))).toList());
    Random random = new Random(1);
    for (int size : new int[] {2000, 20_000, 150_000, 900_000}) {
      values.put(
          "a few large among " + size,
          some(size, i -> new byte[random.nextInt(100) == 0 ? 5000 : 10]).toList());
    }
    Map<String, Object> document = new LinkedHashMap<>();
    some(40, SampleValues::text).forEach(name -> document.put(name, name));
    document.put(text(20), some(300, i -> order(i, 25)).toList());
    values.put("one large field among forty", document);
    values.put("entries of a subclass", some(100, i -> new Pair(text(i), text(-i))).toList());
    values.put("a wide builder", new StringBuilder("€".repeat(500)));
    values.put(
        "a wrapped Map.of",
        Collections.unmodifiableMap(Map.of(1000, 1001, 1002, 1003, 1004, 1005)));
  }

  /** As Guava's entries are. */
  @SuppressWarnings("serial")
  static final class Pair extends AbstractMap.SimpleImmutableEntry<String, String> {
    Pair(String key, String value) {
      super(key, value);
    }

    @Override
    public String getValue() {
      throw new AssertionError("Weighing has run a getter");
    }
  }

  private static void addCollections(Map<String, Object> values, int size) {
    List<String> texts = some(size, SampleValues::text).collect(Collectors.toList());
    Map<Long, String> map = new HashMap<>();
    texts.forEach(text -> map.put(1000L + map.size(), text));
    Stream<Object> grown =
        Stream.<Collection<String>>of(
                new ArrayList<>(),
                new LinkedList<>(),
                new ArrayDeque<>(),
                new HashSet<>(),
                new LinkedHashSet<>(),
                new TreeSet<>(),
                new Vector<>(),
                ConcurrentHashMap.newKeySet())
            .map(
                collection -> {
                  texts.forEach(collection::add);
                  return collection;
                });
    Stream<Object> maps =
        Stream.<Map<Long, String>>of(
                new HashMap<>(),
                new LinkedHashMap<>(),
                new TreeMap<>(),
                new ConcurrentHashMap<>(),
                new Hashtable<>())
            .map(
                each -> {
                  map.forEach(each::put);
                  return each;
                });
    Document document = new Document();
    texts.forEach(text -> document.put(text, 1000 + text.length()));
    Stream<Object> others =
        Stream.of(
            List.copyOf(texts),
            Set.copyOf(texts),
            Map.copyOf(map),
            Arrays.asList(texts.toArray()),
            texts.toArray(),
            new CopyOnWriteArrayList<>(texts),
            Collections.unmodifiableList(texts),
            Collections.synchronizedMap(map),
            Collections.unmodifiableCollection(List.copyOf(texts)),
            document,
            family(size, new byte[5000]));
    Stream.of(grown, maps, others)
        .flatMap(each -> each)
        .forEach(value -> values.put(value.getClass().getName() + " of " + size, value));
  }
}
