package dev.twoq.spring.internal.cache;

import static dev.twoq.spring.internal.cache.CacheNames.printable;
import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Changes live caches at an operator's request, and logs each change. */
public final class CacheAdmin {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final CacheRegistry registry;

  CacheAdmin(CacheRegistry registry) {
    this.registry = registry;
  }

  /** Returns the number of entries evicted. */
  public long retune(String name, Tuning tuning) {
    ManagedCache cache = registry.find(name);
    TwoQCache<Object, Object> core = cache == null ? null : cache.core();
    if (core == null) {
      throw new IllegalArgumentException(
          "There is no active cache named '" + printable(name) + "'");
    }
    long evicted = core.retune(tuning);
    log.info(
        "Retuned cache '"
            + printable(name)
            + "' to "
            + tuning
            + " until restart; evicted "
            + evicted);
    registry.announce(name);
    return evicted;
  }

  public void clear(String name) {
    requireNonNull(registry.find(name)).cache().invalidate();
    log.info("Cleared cache '" + printable(name) + "'");
  }
}
