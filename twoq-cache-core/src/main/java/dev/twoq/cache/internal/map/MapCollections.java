package dev.twoq.cache.internal.map;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.store.Reads;
import dev.twoq.cache.internal.store.Scans;
import dev.twoq.cache.internal.store.Store;
import dev.twoq.cache.internal.store.Values;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The map's keys, values and entries. Their reads are not uses, and they write through the map. */
final class MapCollections<K, V> {
  /** A stream must not rely on a size, which may change while it runs. */
  private static final int UNSIZED = Spliterator.CONCURRENT | Spliterator.NONNULL;

  private final ConcurrentMap<K, V> map;
  private final Reads reads;
  private final Scans scans;

  MapCollections(ConcurrentMap<K, V> map, Reads reads, Scans scans) {
    this.map = map;
    this.reads = reads;
    this.scans = scans;
  }

  Set<K> keySet() {
    return new KeySet();
  }

  Collection<V> values() {
    return new ValueCollection();
  }

  Set<Map.Entry<K, V>> entrySet() {
    return new EntrySet();
  }

  @Nullable V peek(Object key) {
    return Values.fromStored(reads.peek(key, Store.hash(key)));
  }

  private final class KeySet extends AbstractSet<K> {
    @Override
    public int size() {
      return map.size();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public boolean contains(Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(Object key) {
      return map.remove(key) != null;
    }

    @Override
    public Cursor<K> iterator() {
      return new Cursor<>() {
        @Override
        K element(K key, V value) {
          return key;
        }
      };
    }

    @Override
    public Spliterator<K> spliterator() {
      return Spliterators.spliteratorUnknownSize(iterator(), UNSIZED | Spliterator.DISTINCT);
    }
  }

  private final class ValueCollection extends AbstractCollection<V> {
    @Override
    public int size() {
      return map.size();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public boolean removeIf(Predicate<? super V> test) {
      return iterator().removeMatching(test);
    }

    @Override
    public Cursor<V> iterator() {
      return new Cursor<>() {
        @Override
        V element(K key, V value) {
          return value;
        }
      };
    }

    @Override
    public Spliterator<V> spliterator() {
      return Spliterators.spliteratorUnknownSize(iterator(), UNSIZED);
    }
  }

  private final class EntrySet extends AbstractSet<Map.Entry<K, V>> {
    @Override
    public int size() {
      return map.size();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public boolean contains(@Nullable Object element) {
      return element instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && entry.getValue() != null
          && entry.getValue().equals(peek(entry.getKey()));
    }

    @Override
    public boolean remove(@Nullable Object element) {
      return element instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && map.remove(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean removeIf(Predicate<? super Map.Entry<K, V>> test) {
      return iterator().removeMatching(test);
    }

    @Override
    public Cursor<Map.Entry<K, V>> iterator() {
      return new Cursor<>() {
        @Override
        Map.Entry<K, V> element(K key, V value) {
          return new WriteThroughEntry(key, value);
        }
      };
    }

    @Override
    public Spliterator<Map.Entry<K, V>> spliterator() {
      return Spliterators.spliteratorUnknownSize(iterator(), UNSIZED | Spliterator.DISTINCT);
    }
  }

  @SuppressWarnings("serial")
  private final class WriteThroughEntry extends AbstractMap.SimpleEntry<K, V> {
    WriteThroughEntry(K key, V value) {
      super(key, value);
    }

    @Override
    public V setValue(V value) {
      map.put(getKey(), value);
      return super.setValue(value);
    }
  }

  /** Walks a copy of the keys, and skips those that have no value when it reaches them. */
  private abstract class Cursor<E> implements Iterator<E> {
    @SuppressWarnings("unchecked")
    private final Iterator<K> keys = scans.list((key, stored) -> (K) key).iterator();

    private Map.@Nullable Entry<K, V> upcoming;
    private Map.@Nullable Entry<K, V> returned;

    abstract E element(K key, V value);

    @Override
    public boolean hasNext() {
      while (upcoming == null && keys.hasNext()) {
        K key = keys.next();
        V value = peek(key);
        upcoming = value == null ? null : Map.entry(key, value);
      }
      return upcoming != null;
    }

    @Override
    public E next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      returned = requireNonNull(upcoming);
      upcoming = null;
      return element(returned.getKey(), returned.getValue());
    }

    @Override
    public void remove() {
      if (returned == null) {
        throw new IllegalStateException("Each remove() needs a next() before it");
      }
      map.remove(returned.getKey());
      returned = null;
    }

    /** Leaves an entry whose value has been replaced since it was tested. */
    boolean removeMatching(Predicate<? super E> test) {
      requireNonNull(test, "test");
      boolean removed = false;
      while (hasNext()) {
        Map.Entry<K, V> tested = requireNonNull(upcoming);
        removed |= test.test(next()) && map.remove(tested.getKey(), tested.getValue());
      }
      return removed;
    }
  }
}
