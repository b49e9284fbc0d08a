package dev.twoq.spring.internal.cluster.invalidation;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.keys.KeyName;
import dev.twoq.spring.internal.store.KeyNamespaces;
import dev.twoq.spring.internal.store.LocalStore;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Drops one clustered cache's entries on this instance. A null prefix stands for all. */
public final class LocalEntries implements InvalidationHandler.LocalCopies {
  private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}");
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  public final LocalStore local;
  private final TwoQCache<Object, Object> core;
  private final @Nullable KeyNamespaces namespaces;

  /**
   * Spring's Redis format writes 1, 1L and "1" alike, so with a second level they are one entry.
   */
  private final boolean keysAreText;

  private volatile BiConsumer<@Nullable String, KeyName> beforeDroppingNamed = (prefix, name) -> {};

  public LocalEntries(LocalStore local, boolean keysAreText) {
    this.local = local;
    core = local.core;
    namespaces = local.namespaces;
    this.keysAreText = keysAreText;
  }

  @Override
  public void drop(@Nullable String prefix, List<Object> keys) {
    for (Object key : keys) {
      KeyName name = KeyName.decode(key);
      if (name != null) {
        beforeDroppingNamed.accept(prefix, name);
        local.evictNamed(prefix, name);
      }
    }
    Set<Object> all = new HashSet<>(keys);
    keys.forEach(key -> all.addAll(aliasesOf(key)));
    local.recordChange(all);
    if (namespaces != null && prefix == null) {
      core.removeIf((id, value) -> all.contains(Scoped.keyOf(id)));
    } else {
      all.forEach(key -> core.remove(local.idOf(prefix, key)));
    }
  }

  /** Sets what deletes in the second level the keys that another instance has named. */
  public void beforeDroppingNamed(BiConsumer<@Nullable String, KeyName> delete) {
    beforeDroppingNamed = delete;
  }

  /** Drops the keys of other types that name the same shared entry. */
  public void dropAliases(@Nullable String prefix, Object key) {
    List<Object> aliases = aliasesOf(key);
    local.recordChange(
        aliases.stream().filter(alias -> alias.hashCode() != key.hashCode()).toList());
    aliases.forEach(alias -> core.remove(local.idOf(prefix, alias)));
  }

  private List<Object> aliasesOf(Object key) {
    if (!keysAreText || key instanceof Record || key instanceof Collection) {
      return List.of();
    }
    String text = key.toString();
    List<Object> aliases = new ArrayList<>(List.of(text));
    if (NUMBER.matcher(text).matches()) {
      BigInteger number = new BigInteger(text);
      aliases.addAll(List.of(number.longValue(), number.intValue()));
    } else if (UUID_TEXT.matcher(text).matches()) {
      aliases.add(UUID.fromString(text));
    }
    aliases.removeIf(alias -> alias.equals(key) || !alias.toString().equals(text));
    return aliases;
  }

  @Override
  public void dropAll(@Nullable String prefix) {
    local.recordClear(prefix);
    local.clear(prefix, true);
  }
}
