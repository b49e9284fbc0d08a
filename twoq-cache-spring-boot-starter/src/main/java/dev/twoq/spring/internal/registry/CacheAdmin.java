package dev.twoq.spring.internal.registry;

import static dev.twoq.spring.internal.support.CacheNames.printable;

import dev.twoq.cache.Tuning;
import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.Collection;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Changes live caches at an operator's request, and logs each change. */
public final class CacheAdmin {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final CacheRegistry registry;

  public CacheAdmin(CacheRegistry registry) {
    this.registry = registry;
  }

  /** Returns the number of entries evicted. */
  public long retune(String name, Tuning tuning) {
    long evicted = find(name).core().retune(tuning);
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

  public void switchTo(String name, boolean on) {
    ManagedCache cache = find(name);
    if (on) {
      cache.checkCanBeOn();
    }
    cache.engine.switchTo(on);
    log.info("Switched cache '" + printable(name) + (on ? "' on" : "' off") + " until restart");
  }

  public void clear(String name) {
    find(name).cache().invalidate();
    log.info("Cleared cache '" + printable(name) + "'");
  }

  /** Evicts one key, which may have any of these forms, in a cluster on every instance. */
  public void evict(String name, Collection<?> forms) {
    forms.forEach(find(name).cache()::evictIfPresent);
    log.info("Evicted a key from cache '" + printable(name) + "'");
  }

  public static void evictTag(Collection<CacheRegistry> managers, String tag) {
    new ManagerGroup(managers.stream().map(CacheRegistry::tags).toList())
        .evictAs(List.of(tag), ChangeMode.IMMEDIATE);
    log.info("Evicted a tag");
  }

  private ManagedCache find(String name) {
    ManagedCache cache = registry.find(name);
    if (cache == null) {
      throw new IllegalArgumentException(
          "There is no active cache named '" + printable(name) + "'");
    }
    return cache;
  }
}
