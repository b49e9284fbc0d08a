package dev.twoq.spring.internal.cache;

import dev.twoq.cache.TwoQCacheBuilder;
import java.util.Collection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the rest of the starter knows of the cluster. It mentions no Redis type. */
public interface ClusterSupport {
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
  LocalCache create(
      String name,
      Consumer<TwoQCacheBuilder<Object, Object>> settings,
      CallOptions options,
      TagEvictor tags);

  /** Has a manager hear of the tags that other instances evict. */
  void passTagsTo(TagEvictor manager);

  /**
   * Evicts tags from the second level and on the other instances, and returns a short wait for the
   * first of those.
   */
  Runnable evictTags(Collection<String> tags);

  /** Returns the scopes that a computed prefix gives a cache, even one that stays local. */
  @Nullable Scopes newScopes(String name);

  /** Tells whether Spring's Redis settings allow a cache of this name to be made on demand. */
  boolean allows(String name);

  /** Tells whether Spring's Redis settings ask for transaction-aware caches. */
  boolean isTransactionAware();

  String mode();

  boolean isConnected();

  /** Says what is failing at present, with no key or value; null if nothing is. */
  @Nullable String problem();

  /** Returns the number of invalidations that wait to be sent. */
  int pending();

  long count(Event event);
}
