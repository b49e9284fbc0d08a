package dev.twoq.spring.internal.registry;

import static dev.twoq.spring.internal.support.CacheNames.printable;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.internal.seam.EntryState;
import dev.twoq.spring.internal.keys.KeyName;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Changes live caches at an operator's request, and logs each change. */
public final class CacheAdmin {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final CacheRegistry registry;

  public CacheAdmin(CacheRegistry registry) {
    this.registry = registry;
  }

  /** Returns the number of entries evicted. */
  public long retune(String name, Tuning tuning) {
    return retune(name, tuning, Set.of());
  }

  /** The same, and the options that are named go back to the policy's defaults. */
  public long retune(String name, Tuning tuning, Set<String> reset) {
    ManagedCache cache = find(name);
    long evicted =
        reset.isEmpty()
            ? cache.core().retune(tuning)
            : cache.engine.retune(tuning, optionsAfter(cache.settings(), tuning, reset));
    log.info(
        "Retuned cache '"
            + printable(name)
            + "' to "
            + tuning
            + (reset.isEmpty() ? "" : " and the default of " + reset)
            + " until restart; evicted "
            + evicted);
    registry.announce(name);
    return evicted;
  }

  private static Map<String, Number> optionsAfter(
      EffectiveSettings present, Tuning tuning, Set<String> reset) {
    boolean samePolicy = tuning.policy().orElse(present.policy()) == present.policy();
    Map<String, Number> options = samePolicy ? present.options() : new HashMap<>();
    options.keySet().removeAll(reset);
    tuning.recentRatio().ifPresent(ratio -> options.put("recentRatio", ratio));
    tuning.ghostRatio().ifPresent(ratio -> options.put("ghostRatio", ratio));
    return options;
  }

  /** Takes null for none, and the same as text for the log. */
  public void setTtl(String name, @Nullable Duration ttl, String text) {
    find(name).setTtl(ttl);
    log.info("Set the ttl of cache '" + printable(name) + "' to " + text + " until restart");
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

  /**
   * Evicts the keys that an operator has written so, in a cluster on every instance.
   *
   * @param key see {@link KeyName#of}
   */
  public void evict(String name, List<String> key) {
    ManagedCache cache = find(name);
    String namespace = namespaceOfCaller(cache);
    KeyName.plainKeys(key).forEach(cache.cache()::evictIfPresent);
    KeyName named = KeyName.of(key);
    if (named != null) {
      cache.store().writer.evictNamed(namespace, named);
    }
    log.info("Evicted a key from cache '" + printable(name) + "'");
  }

  /** Describes an entry on this instance that {@link #evict} would remove, if there is one. */
  public Optional<EntryState> stateOf(String name, List<String> key) {
    ManagedCache cache = find(name);
    String namespace = namespaceOfCaller(cache);
    LocalStore local = cache.store().local;
    KeyName named = KeyName.of(key);
    return firstHeld(
            cache, KeyName.plainKeys(key).stream().map(each -> local.idOf(namespace, each)))
        .or(
            () ->
                named == null
                    ? Optional.empty()
                    : firstHeld(cache, local.idsNamed(namespace, named).stream()));
  }

  private static Optional<EntryState> firstHeld(ManagedCache cache, Stream<Object> ids) {
    return ids.map(cache.engine::stateOf).filter(Objects::nonNull).findFirst();
  }

  private static @Nullable String namespaceOfCaller(ManagedCache cache) {
    KeyNamespaces namespaces = cache.store().local.namespaces;
    String namespace = namespaces == null ? null : namespaces.currentIfAny();
    if (namespaces != null && namespace == null) {
      throw new InvalidSettingException(
          "key",
          "(not shown)",
          "this cache computes a prefix for its keys, and that fails for this request. Send it as the key's tenant");
    }
    return namespace;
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
