package dev.twoq.spring.internal.cache;

import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.PutDetails;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a caller wants of one operation, beyond what Spring's {@code Cache} lets it say. */
public sealed interface CacheRequest {
  /** How to look a key up. Unless it says otherwise, the caller asks any second level itself. */
  enum LookUp implements CacheRequest {
    /** As by hand: in the local cache, and then in the second level. */
    ALL_LEVELS,
    LOCAL,
    /** The same, but a value that is due may be served, for the caller to have it refreshed. */
    LOCAL_OR_DUE,
    /** Miss whatever the cache holds, because the method is run to refresh the key. */
    REFRESH,
    /** Miss whatever the cache holds, because a put will follow for which nobody has looked. */
    OPEN,
    /** Only note the id that the key comes to. */
    IDENTIFY
  }

  /** Hit with this value, so that the wrappers can turn it into their own form. */
  record Replay(@Nullable Object value) implements CacheRequest {}

  record Put(PutDetails details) implements CacheRequest {}

  /** Collect the ids to evict, so that each cache can evict its own together. */
  record Collect(Map<CacheStore, List<Object>> immediate, Map<CacheStore, List<Object>> deferred)
      implements CacheRequest {}

  /**
   * Look up, and run the loader that comes with the operation.
   *
   * @param shares whether it may wait for another caller's load
   * @param hasStableKey whether the loader gives the same key's value on any thread and at any time
   * @param canRunHere otherwise, whether it does so now
   * @param tags gives the tags that the loader's result has of its own, or throws; before there is
   *     one, those that do not depend on it
   */
  record Load(
      LookUp lookUp,
      boolean shares,
      boolean hasStableKey,
      BooleanSupplier canRunHere,
      Supplier<List<String>> tags)
      implements CacheRequest {
    static final Load MANUAL = new Load(LookUp.LOCAL, true, true, () -> true, List::of);
  }
}
