package dev.twoq.jcache.internal;

import static java.util.Objects.requireNonNull;

import dev.twoq.jcache.internal.store.Slot;
import dev.twoq.jcache.internal.store.Slot.Prepared;
import dev.twoq.jcache.internal.support.Copier;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/** Puts and removals. Each goes to the writer first, and to the cache only if that succeeded. */
final class Writes<K, V> {
  private final @Nullable CacheWriter<K, V> writer;
  private final Copier copier;

  @SuppressWarnings("unchecked") // A writer only consumes keys and values.
  Writes(@Nullable CacheWriter<? super K, ? super V> writer, Copier copier) {
    this.writer = (CacheWriter<K, V>) writer;
    this.copier = copier;
  }

  void put(Slot<K, V> slot, V value) {
    Prepared prepared = slot.prepare(value);
    callWriter(writer -> writer.write(new KeyValue<>(slot.key(), value)));
    slot.put(prepared);
  }

  /** Returns whether there was an entry. */
  boolean remove(Slot<K, V> slot) {
    callWriter(writer -> writer.delete(slot.key()));
    return slot.remove();
  }

  void putAll(List<Slot<K, V>> slots, Map<K, V> values) {
    Map<K, Prepared> prepared = new HashMap<>();
    Collection<Cache.Entry<? extends K, ? extends V>> batch = new LinkedHashSet<>();
    for (Slot<K, V> slot : slots) {
      V value = requireNonNull(values.get(slot.key()));
      prepared.put(slot.key(), slot.prepare(value));
      batch.add(new KeyValue<>(slot.key(), value));
    }
    applyBatch(
        slots,
        writer -> writer.writeAll(batch),
        () -> batch.stream().<K>map(Cache.Entry::getKey).toList(),
        slot -> slot.put(requireNonNull(prepared.get(slot.key()))));
  }

  void removeAll(List<Slot<K, V>> slots) {
    Set<K> batch = new LinkedHashSet<>();
    if (writer != null) {
      slots.forEach(slot -> batch.add(copier.copyKey(slot.key())));
    }
    applyBatch(slots, writer -> writer.deleteAll(batch), () -> batch, Slot::remove);
  }

  /** A writer that fails leaves in its batch what it has not written. The rest is applied. */
  private void applyBatch(
      List<Slot<K, V>> slots,
      Consumer<CacheWriter<K, V>> call,
      Supplier<Collection<K>> leftInBatch,
      Consumer<Slot<K, V>> apply) {
    if (slots.isEmpty()) {
      return;
    }
    try {
      callWriter(call);
    } catch (RuntimeException | Error failure) {
      Set<K> unwritten = new HashSet<>(leftInBatch.get());
      slots.stream().filter(slot -> !unwritten.contains(slot.key())).forEach(apply);
      throw failure;
    }
    slots.forEach(apply);
  }

  private void callWriter(Consumer<CacheWriter<K, V>> call) {
    if (writer == null) {
      return;
    }
    try {
      call.accept(writer);
    } catch (CacheWriterException failure) {
      throw failure;
    } catch (Exception failure) {
      throw new CacheWriterException(failure);
    }
  }
}
