package dev.twoq.jcache.internal.event;

import dev.twoq.jcache.internal.support.Background;
import dev.twoq.jcache.internal.support.Copier;
import dev.twoq.jcache.internal.support.Warnings;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;

/** One cache's entry listeners, and the choice of the thread on which each is called. */
public final class Listeners<K, V> {
  private final Cache<K, V> source;
  private final Copier copier;
  private final Background background;
  private final List<Registration<K, V>> registrations = new CopyOnWriteArrayList<>();

  public Listeners(Cache<K, V> source, Copier copier, Background background) {
    this.source = source;
    this.copier = copier;
    this.background = background;
  }

  public void register(CacheEntryListenerConfiguration<K, V> configuration) {
    registrations.add(new Registration<>(source.getName(), configuration));
  }

  public void deregister(CacheEntryListenerConfiguration<K, V> configuration) {
    for (Registration<K, V> each : List.copyOf(registrations)) {
      if (each.configuration.equals(configuration) && registrations.remove(each)) {
        each.close();
      }
    }
  }

  public void close() {
    registrations.forEach(each -> deregister(each.configuration));
  }

  public boolean isEmpty() {
    return registrations.isEmpty();
  }

  /**
   * Reports an operation's changes. The caller holds the locks of their keys, which keeps each
   * key's events in order.
   *
   * @throws CacheEntryListenerException the first failure of a synchronous listener, after all
   *     listeners have been called
   */
  public void publish(List<Change> changes) {
    RuntimeException first = null;
    for (Change change : changes) {
      for (Registration<K, V> each : registrations) {
        try {
          if (!each.listensTo(change.type())) {
            continue;
          }
          if (each.configuration.isSynchronous()) {
            deliver(each, change);
          } else {
            background.deliver(() -> deliverOrLog(each, change));
          }
        } catch (RuntimeException failure) {
          first = first == null ? failure : first;
        }
      }
    }
    if (first != null) {
      throw first instanceof CacheEntryListenerException
          ? first
          : new CacheEntryListenerException(first);
    }
  }

  /**
   * Reports an expiry. No caller asked for it, so a listener's failure is only logged.
   *
   * @param keyIsLocked whether this thread has locked the key. If not, it is a timer or is busy
   *     with another key, and must not wait even for a synchronous listener.
   */
  public void publishExpiry(Object key, Object value, boolean keyIsLocked) {
    Change change = new Change(EventType.EXPIRED, key, value, value);
    for (Registration<K, V> each : registrations) {
      if (!each.listensTo(EventType.EXPIRED)) {
        continue;
      }
      if (keyIsLocked && each.configuration.isSynchronous()) {
        deliverOrLog(each, change);
      } else {
        background.deliver(() -> deliverOrLog(each, change));
      }
    }
  }

  private void deliver(Registration<K, V> registration, Change change) {
    registration.deliver(new EntryEvent<>(source, change, copier));
  }

  private void deliverOrLog(Registration<K, V> registration, Change change) {
    try {
      deliver(registration, change);
    } catch (Throwable failure) {
      Warnings.log("An entry listener of cache '" + source.getName() + "' failed", failure);
    }
  }
}
