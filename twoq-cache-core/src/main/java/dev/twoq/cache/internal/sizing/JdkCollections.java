package dev.twoq.cache.internal.sizing;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * How the JDK's collections are built. Only these are ever iterated, since that runs no other code.
 */
final class JdkCollections {
  private static final String UTIL = "java.util.";

  /** These keep a whole collection alive, and show only a part or a side of it. */
  private static final Set<String> VIEWS =
      Set.of(
          "ArrayList$SubList",
          "ImmutableCollections$SubList",
          "HashMap$KeySet",
          "HashMap$Values",
          "HashMap$EntrySet",
          "LinkedHashMap$LinkedKeySet",
          "LinkedHashMap$LinkedValues",
          "LinkedHashMap$LinkedEntrySet",
          "TreeMap$Values",
          "concurrent.ConcurrentHashMap$ValuesView");

  // These stand for objects that the JDK shares among collections, and so count once in a value.
  private static final Object PLACEHOLDER = new Object();
  private static final Object[] NO_SLOTS = {};

  private final Map<String, Build> byName = new HashMap<>();
  private final Layout layout;
  private final Slots exact = new Slots.Guessed(1, 0, false);

  JdkCollections(Layout layout) {
    this.layout = layout;
    Slots grown = new Slots.Guessed(1.2, 10, false);
    Slots linked = new LinkedSlots();
    Slots halved = new Slots.Halved();
    long object = layout.instance(0, 0);
    long view = layout.instance(1, 0);
    long hashNode = layout.instance(3, 4);
    long linkedHashNode = layout.instance(5, 4);
    long treeNode = layout.instance(5, 1);
    // Each skip list node has an index node with a chance of one in two.
    long skipNode = layout.instance(3, 0) * 3 / 2;
    add(0, 0, exact, "Arrays$ArrayList", "ImmutableCollections$ListN");
    add(0, 0, grown, "ArrayList", "PriorityQueue");
    add(0, 0, new Slots.OfVector(), "Vector", "Stack");
    add(0, 0, new Slots.Guessed(1.3, 17, false), "ArrayDeque");
    add(object, 0, exact, "concurrent.CopyOnWriteArrayList");
    add(object + layout.instance(2, 0), 0, exact, "concurrent.CopyOnWriteArraySet");
    add(0, 0, new Slots.Guessed(2, 0, false), "ImmutableCollections$SetN");
    add(view, 0, new Slots.OfEnumMap(), "EnumMap");
    add(0, 0, new Slots.Guessed(4, 0, false), "ImmutableCollections$MapN");
    add(view, 0, new Slots.Guessed(3, 64, true), "IdentityHashMap");
    add(view, hashNode, halved, "HashMap", "concurrent.ConcurrentHashMap");
    add(view + layout.instance(2, 0), hashNode, new Slots.Guessed(1.8, 11, false), "Hashtable");
    add(view, linkedHashNode, linked, "LinkedHashMap");
    add(view, treeNode, null, "TreeMap");
    add(view + layout.instance(4, 16), hashNode, halved, "HashSet");
    add(view + layout.instance(6, 17), linkedHashNode, linked, "LinkedHashSet");
    add(view + layout.instance(7, 8), treeNode, null, "TreeSet");
    add(
        view + layout.instance(8, 20),
        hashNode,
        new Slots.Guessed(4.0 / 3, 16, true),
        "Properties");
    add(layout.instance(8, 20), hashNode, halved, "concurrent.ConcurrentHashMap$KeySetView");
    add(4 * view, skipNode, null, "concurrent.ConcurrentSkipListMap");
    add(7 * view, skipNode, null, "concurrent.ConcurrentSkipListSet");
    add(0, layout.instance(3, 0), null, "LinkedList");
    add(
        0,
        0,
        null,
        "ImmutableCollections$List12",
        "ImmutableCollections$Set12",
        "ImmutableCollections$Map1",
        "Collections$SingletonList",
        "Collections$SingletonSet",
        "Collections$SingletonMap",
        "RegularEnumSet",
        "JumboEnumSet");
    add(0, hashNode, exact, VIEWS.toArray(new String[0]));
  }

  private void add(long fixed, long node, @Nullable Slots slots, String... names) {
    for (String name : names) {
      byName.put(UTIL + name, new Build(fixed, node, slots, name));
    }
  }

  @Nullable Interior of(Class<?> type) {
    return byName.get(type.getName());
  }

  /** For one of {@code List.of}'s kind that can be reached only through a wrapper. */
  Interior ofImmutable(Object wrapper) {
    int size = sizeOf(wrapper);
    String name =
        wrapper instanceof Map
            ? size == 1 ? "Map1" : "MapN"
            : size <= 2 ? "List12" : wrapper instanceof Set ? "SetN" : "ListN";
    Build build = requireNonNull(byName.get(UTIL + "ImmutableCollections$" + name));
    // A map's wrapper keeps the view that is asked for, and its own around that.
    long views = wrapper instanceof Map ? 2 * layout.instance(1, 0) : 0;
    return new Build(
        views + layout.instance(wrapper instanceof Map ? 4 : 2, 0), 0, build.slots, name);
  }

  private static int sizeOf(Object container) {
    return container instanceof Map<?, ?> map ? map.size() : ((Collection<?>) container).size();
  }

  /** A view hides the collection behind it, and {@code Properties} hides its defaults. */
  static boolean holdsMoreThanItShows(Class<?> type) {
    String name = type.getName();
    return type == Properties.class
        || (name.startsWith(UTIL) && VIEWS.contains(name.substring(UTIL.length())));
  }

  /** These have the class of a set of their own, and show a part or the keys of a map. */
  private static boolean isViewInDisguise(Object container) {
    if (container instanceof ConcurrentHashMap.KeySetView<?, ?> keys) {
      return !(keys.getMappedValue() instanceof Boolean);
    }
    return container instanceof SortedSet<?> set
        && set.spliterator().getClass().getName().contains("SubMap");
  }

  private static @Nullable Object comparatorOf(Object container) {
    if (container instanceof PriorityQueue<?> queue) {
      return queue.comparator();
    }
    return container instanceof SortedSet<?> set
        ? set.comparator()
        : container instanceof SortedMap<?, ?> map ? map.comparator() : null;
  }

  private final class Build implements Interior {
    /** The bytes of helpers that each instance has, such as the map inside a set. */
    private final long fixed;

    /** Those of an empty one, which has no view unless finding its slots has made one. */
    private final long fixedWhenEmpty;

    private final long node;
    private final long treeNodeExcess;
    private final @Nullable Slots slots;

    private final boolean isArrayList;
    private final boolean isSetOnMap;
    private final boolean hasTwoFields;

    Build(long fixed, long node, @Nullable Slots slots, String name) {
      this.fixed = fixed;
      this.node = node;
      this.slots = slots;
      isArrayList = name.equals("ArrayList");
      isSetOnMap = name.endsWith("HashSet") || name.equals("TreeSet");
      hasTwoFields = name.endsWith("12");
      treeNodeExcess = layout.instance(9, 5) - node;
      boolean hasNoView =
          name.matches(".*(Map[1N]?|Hashtable|Properties)")
              && !(slots instanceof Slots.Halved || slots instanceof Slots.OfEnumMap);
      fixedWhenEmpty = isSetOnMap ? fixed - layout.instance(1, 0) : hasNoView ? 0 : fixed;
    }

    @Override
    public void explore(Object container, Walk walk) {
      int size = sizeOf(container);
      if (isViewInDisguise(container)) {
        walk.cannotSeeInside();
      }
      walk.reach(comparatorOf(container));
      walk.work(slots == null ? 0 : slots.work());
      long length = slots == null ? Slots.NO_ARRAY : slots.count(container, size);
      walk.add(length == Slots.NO_ARRAY ? 0 : layout.array(layout.reference(), length));
      if (size == 0) {
        walk.add(fixedWhenEmpty);
        walk.reach(isArrayList ? NO_SLOTS : null);
        return;
      }
      walk.add(fixed + size * node);
      walk.reach(isSetOnMap || (hasTwoFields && size == 1) ? PLACEHOLDER : null);
      walk.add(Elements.explore(container, size, walk) * treeNodeExcess);
    }
  }
}
