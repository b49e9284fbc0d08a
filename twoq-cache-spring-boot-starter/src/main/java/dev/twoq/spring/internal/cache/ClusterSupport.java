package dev.twoq.spring.internal.cache;

import dev.twoq.cache.TwoQCacheBuilder;
import java.util.function.Consumer;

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
      String name, Consumer<TwoQCacheBuilder<Object, Object>> settings, CallOptions options);

  String mode();

  boolean isConnected();

  /** Returns the number of invalidations that wait to be sent. */
  int pending();

  long count(Event event);
}
