package dev.twoq.jcache.internal.event;

import dev.twoq.jcache.internal.support.Resources;
import java.util.List;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One listener with its filter. */
final class Registration<K, V> {
  final CacheEntryListenerConfiguration<K, V> configuration;

  private final Resources resources;
  private final CacheEntryListener<? super K, ? super V> listener;
  private final @Nullable CacheEntryEventFilter<? super K, ? super V> filter;
  private volatile boolean closed;

  Registration(String cacheName, CacheEntryListenerConfiguration<K, V> configuration) {
    this.configuration = configuration;
    resources = new Resources(cacheName);
    try {
      listener = resources.create(configuration.getCacheEntryListenerFactory());
      filter = resources.createIfSet(configuration.getCacheEntryEventFilterFactory());
    } catch (RuntimeException failure) {
      resources.close();
      throw failure;
    }
  }

  boolean listensTo(EventType type) {
    return switch (type) {
      case CREATED -> listener instanceof CacheEntryCreatedListener;
      case UPDATED -> listener instanceof CacheEntryUpdatedListener;
      case REMOVED -> listener instanceof CacheEntryRemovedListener;
      case EXPIRED -> listener instanceof CacheEntryExpiredListener;
    };
  }

  /** Takes an event of a type that it {@link #listensTo}. */
  @SuppressWarnings("unchecked")
  void deliver(CacheEntryEvent<K, V> event) {
    if (closed || (filter != null && !filter.evaluate(event))) {
      return;
    }
    List<CacheEntryEvent<? extends K, ? extends V>> events = List.of(event);
    switch (event.getEventType()) {
      case CREATED -> ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
      case UPDATED -> ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
      case REMOVED -> ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
      case EXPIRED -> ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
    }
  }

  void close() {
    closed = true;
    resources.close();
  }
}
