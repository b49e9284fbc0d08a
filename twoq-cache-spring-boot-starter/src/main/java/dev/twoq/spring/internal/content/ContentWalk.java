package dev.twoq.spring.internal.content;

import dev.twoq.cache.internal.seam.CollectionWrappers;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Takes one {@link Fingerprint}. The order of a set's or a map's elements does not count, and
 * neither does the class of a collection.
 */
final class ContentWalk {
  static final int MAX_OBJECTS = 100_000;
  private static final long NULL = 1;
  private static final long LEFT_OUT = 2;
  private static final long TIME = 3;
  private static final long CONTAINER = 0x5DEECE66DL;

  /** An object whose parts are still to be read, with the nearest field that leads to it. */
  private record Unread(
      Object object, ClassContent type, ContentNode node, @Nullable Field field, int depth) {}

  private final Set<Field> skipped;
  private final int maxObjects;
  private final @Nullable Set<Long> times;
  private final IdentityHashMap<Object, ContentNode> seen = new IdentityHashMap<>(4);
  private final List<ContentNode> inner = new ArrayList<>();
  private final Queue<Unread> unread = new ArrayDeque<>();
  private int objects;
  private boolean whole = true;
  private boolean comparable = true;
  private @Nullable Field lazyCollection;
  private @Nullable String lazyPart;

  ContentWalk(Set<Field> skipped) {
    this(skipped, MAX_OBJECTS, null);
  }

  /** If it is given a set for times, it puts them there and leaves them out of the hash. */
  ContentWalk(Set<Field> skipped, int maxObjects, @Nullable Set<Long> times) {
    this.skipped = new HashSet<>(skipped);
    this.maxObjects = maxObjects;
    this.times = times;
  }

  Fingerprint of(@Nullable Object value) {
    ContentNode root = read(value);
    return new Fingerprint(
        comparable ? root.hashOfGraph(inner) : 0, whole, comparable, Set.copyOf(skipped));
  }

  /** Returns a field with a lazy collection that is not loaded, if the value has one. */
  @Nullable Field lazyCollectionIn(@Nullable Object value) {
    read(value);
    return lazyCollection;
  }

  /** Names a field or type in the value that may still read from the database, if there is one. */
  @Nullable String lazyPartOf(@Nullable Object value) {
    read(value);
    return lazyPart;
  }

  /** Returns the objects with fields or elements that the value has, itself included. */
  Set<Object> objectsIn(@Nullable Object value) {
    read(value);
    return seen.keySet();
  }

  private void noteLazy(@Nullable Field field, Object object) {
    lazyPart =
        field == null
            ? object.getClass().getName()
            : field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  /** Reads each object once, breadth first. */
  private ContentNode read(@Nullable Object value) {
    try {
      ContentNode root = nodeOf(value, null, 0);
      while (comparable && !unread.isEmpty()) {
        readParts(unread.remove());
      }
      return root;
    } catch (IOException
        | IllegalAccessException
        | RuntimeException
        | StackOverflowError unreadable) {
      // Another thread may be changing a collection.
      comparable = false;
      return ContentNode.leaf(NULL);
    }
  }

  private ContentNode nodeOf(@Nullable Object given, @Nullable Field field, int depth)
      throws IOException {
    comparable &= ++objects <= maxObjects && depth < ContentNode.MAX_DEPTH;
    if (given == null) {
      return ContentNode.leaf(NULL);
    }
    if (LazyLoading.mayReadLater(given.getClass())) {
      noteLazy(field, given);
    }
    if (isUnloaded(given)) {
      noteLazy(field, given);
      lazyCollection = given instanceof Collection || given instanceof Map ? field : lazyCollection;
      return leaveOut(field);
    }
    Object object = LazyLoading.withoutProxy(given);
    ClassContent type = ClassContent.of(object.getClass());
    ClassContent.Kind kind = wrapsClosedCollection(object) ? ClassContent.Kind.CLOSED : type.kind();
    return switch (kind) {
      case TEXT -> ContentNode.leaf(hashOfText(object));
      case HASH_CODE -> ContentNode.leaf(object.hashCode());
      case SHARED, CLOSED -> {
        whole &= kind == ClassContent.Kind.SHARED && depth > 0;
        yield ContentNode.leaf(LEFT_OUT);
      }
      case FIELDS, ELEMENTS ->
          seen.computeIfAbsent(
              object,
              unused -> {
                ContentNode node =
                    new ContentNode(
                        kind == ClassContent.Kind.FIELDS
                            ? object.getClass().getName().hashCode()
                            : CONTAINER,
                        !(object instanceof Set || object instanceof Map));
                inner.add(node);
                unread.add(new Unread(object, type, node, field, depth + 1));
                return node;
              });
    };
  }

  private ContentNode leaveOut(@Nullable Field field) {
    if (field == null) {
      comparable = false;
    } else {
      skipped.add(field);
    }
    return ContentNode.leaf(LEFT_OUT);
  }

  private static boolean isUnloaded(Object object) throws IOException {
    for (Object wrapped : wrappedBy(object)) {
      if (isUnloaded(wrapped)) {
        return true;
      }
    }
    return LazyLoading.isUnloaded(object);
  }

  private static boolean wrapsClosedCollection(Object object) throws IOException {
    for (Object wrapped : wrappedBy(object)) {
      if (ClassContent.isUnknownCollection(wrapped.getClass()) || wrapsClosedCollection(wrapped)) {
        return true;
      }
    }
    return false;
  }

  private static Iterable<?> wrappedBy(Object object) throws IOException {
    return CollectionWrappers.isOne(object.getClass())
        ? CollectionWrappers.fieldsOf(object)
        : List.of();
  }

  private void readParts(Unread next) throws IOException, IllegalAccessException {
    Object object = next.object;
    List<ContentNode> parts = next.node.parts;
    for (Field field : next.type.fields()) {
      boolean unloaded = LazyLoading.isUnloaded(object, field);
      if (unloaded) {
        noteLazy(field, object);
      }
      boolean leftOut = unloaded || skipped.contains(field);
      parts.add(leftOut ? leaveOut(field) : nodeOf(field.get(object), field, next.depth));
    }
    if (object instanceof byte[] bytes) {
      CRC32C checksum = new CRC32C();
      checksum.update(bytes);
      parts.add(ContentNode.leaf(ContentNode.mix(bytes.length, checksum.getValue())));
    } else if (next.type.kind() == ClassContent.Kind.ELEMENTS) {
      for (Iterator<?> each = elementsOf(object).iterator(); comparable && each.hasNext(); ) {
        parts.add(nodeOf(each.next(), next.field, next.depth));
      }
    }
  }

  private Collection<?> elementsOf(Object container) {
    if (container instanceof Collection<?> collection) {
      return collection;
    } else if (container instanceof Map<?, ?> map) {
      // Some maps return one entry object again and again.
      return map.entrySet().stream()
          .limit(maxObjects)
          .map(entry -> Arrays.asList(entry.getKey(), entry.getValue()))
          .toList();
    } else if (container instanceof Map.Entry<?, ?> entry) {
      return Arrays.asList(entry.getKey(), entry.getValue());
    } else if (container instanceof Optional<?> optional) {
      return optional.stream().toList();
    } else if (container instanceof AtomicReference<?> reference) {
      return Collections.singleton(reference.get());
    }
    return IntStream.range(0, Math.min(Array.getLength(container), maxObjects + 1))
        .mapToObj(i -> Array.get(container, i))
        .toList();
  }

  /**
   * A value that has been through a database may have another scale, or a coarser time, than the
   * one that was put.
   */
  private long hashOfText(Object value) {
    Long millis = Times.millisOf(value);
    if (millis != null && times != null) {
      times.add(millis);
      return TIME;
    } else if (value instanceof BigDecimal number) {
      return ContentNode.hashOf(number.stripTrailingZeros().toString());
    } else if (value instanceof Enum<?> constant) {
      return ContentNode.hashOf(constant.name());
    }
    return ContentNode.hashOf((millis != null ? millis : value).toString());
  }
}
