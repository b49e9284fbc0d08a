package dev.twoq.spring.internal.registry;

import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.tags.TagEvictor;
import dev.twoq.spring.internal.tags.TagPublisher;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the rest of the starter knows of the cluster. */
public interface ClusterSupport extends TagPublisher, AutoCloseable {
  /** What the cluster counts. */
  enum Event {
    SENT,
    RECEIVED,
    MALFORMED,
    RESYNC,
    SHARED_HIT,
    SHARED_MISS,
    ERROR
  }

  /** Builds a clustered cache. */
  CacheStore create(
      String name,
      Consumer<TwoQCacheBuilder<Object, Object>> settings,
      CallOptions options,
      TagEvictor tags);

  /** Returns a writer that has the other instances drop what it changes, and shares no value. */
  CacheWriter invalidating(LocalStore local);

  /**
   * Exchanges the names of changed things with the other instances, as reliably as invalidations.
   *
   * @param topic what tells these names from a cache's keys
   * @param listener hears the others' names, and null if some may have been missed
   * @return what sends a name
   */
  Consumer<String> exchangeChanges(String topic, Consumer<@Nullable String> listener);

  /**
   * Sends a change of settings to the instances that are listening now, and waits for the server.
   * Unlike an invalidation it is neither buffered nor repeated.
   *
   * @return false if the server has not confirmed it
   * @throws IllegalArgumentException if it is too long for a message
   */
  boolean sendSettings(Map<String, String> change);

  /** Sets what hears the other instances' changes of settings, each once and in order. */
  void receiveSettings(Consumer<Map<String, String>> listener);

  /** Has a manager hear of the tags that other instances evict. */
  void passTagsTo(TagEvictor manager);

  /** Returns the namespaces that a computed prefix gives a cache, even one that stays local. */
  default @Nullable KeyNamespaces newNamespaces(String name) {
    return null;
  }

  /** Tells whether Spring's Redis settings allow a cache of this name to be made on demand. */
  default boolean allows(String name) {
    return true;
  }

  /** Tells whether Spring's Redis settings ask for transaction-aware caches. */
  default boolean isTransactionAware() {
    return false;
  }

  String mode();

  String transport();

  boolean isConnected();

  /** Says what is failing at present, with no key or value; null if nothing is. */
  @Nullable String problem();

  /** Returns the number of invalidations that wait to be sent. */
  int pending();

  long count(Event event);

  @Override
  void close();
}
