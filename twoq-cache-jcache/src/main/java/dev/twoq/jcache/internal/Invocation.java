package dev.twoq.jcache.internal;

import dev.twoq.jcache.internal.store.Slot;
import dev.twoq.jcache.internal.store.Slot.Prepared;
import dev.twoq.jcache.internal.support.Unwrapping;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/**
 * One run of an entry processor, and the entry that it works on. Only the net effect of its calls
 * reaches the writer and the cache, and only if it returns normally.
 */
final class Invocation<K, V, T> implements MutableEntry<K, V> {
  private final Slot<K, V> slot;
  private final Settings<K, V> settings;
  private final Reads<K, V> reads;
  private final Writes<K, V> writes;

  /** Whether the processor has read, set or removed the value, so that {@link #value} holds it. */
  private boolean touched;

  private @Nullable V value;
  private @Nullable Prepared loaded;
  private boolean set;
  private boolean removed;
  private @Nullable T result;

  Invocation(Slot<K, V> slot, Settings<K, V> settings, Reads<K, V> reads, Writes<K, V> writes) {
    this.slot = slot;
    this.settings = settings;
    this.reads = reads;
    this.writes = writes;
  }

  void run(EntryProcessor<K, V, T> processor, Object[] arguments) {
    slot.lookUp();
    slot.countUse();
    try {
      result = processor.process(this, arguments);
    } catch (Exception failure) {
      throw wrap(failure);
    }
    if (set && value != null) {
      writes.put(slot, value);
    } else if (removed) {
      writes.remove(slot);
    } else if (loaded != null) {
      slot.store(loaded);
    } else if (touched) {
      slot.noteAccess();
    }
  }

  @Nullable T result() {
    return result;
  }

  static EntryProcessorException wrap(Exception failure) {
    return failure instanceof EntryProcessorException wrapped
        ? wrapped
        : new EntryProcessorException(failure);
  }

  @Override
  public K getKey() {
    return slot.key();
  }

  @Override
  public boolean exists() {
    return touched ? value != null : slot.exists();
  }

  @Override
  public @Nullable V getValue() {
    if (!touched) {
      value = slot.exists() ? slot.value() : load();
      touched = true;
    }
    return value;
  }

  private @Nullable V load() {
    V found = reads.readThrough(slot.key());
    if (found != null) {
      settings.checkValue(found);
      loaded = slot.prepare(found);
    }
    return found;
  }

  @Override
  public void setValue(V newValue) {
    settings.checkValue(newValue);
    value = newValue;
    touched = true;
    set = true;
  }

  @Override
  public void remove() {
    // Removing a value that this processor created leaves the writer nothing to do.
    boolean createdHere = set && !slot.exists() && loaded == null;
    removed |= !createdHere;
    value = null;
    touched = true;
    set = false;
  }

  @Override
  public <U> U unwrap(Class<U> type) {
    return Unwrapping.as(type, this);
  }
}
