package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.store.KeyNamespaces;
import org.jspecify.annotations.Nullable;

/** One clustered cache on this instance. */
final class Member extends Correspondent {
  final TwoQCache<Object, Object> core;
  final LocalEntries entries;
  final @Nullable KeyNamespaces scopes;

  /** Takes what deletes from the second level, if there is one. */
  Member(
      String name,
      LocalEntries entries,
      KeyCodec keys,
      RedisLink link,
      Debts.@Nullable Eraser eraser) {
    super(name, keys, link, entries, entries.scopes != null, eraser);
    this.entries = entries;
    core = entries.core;
    scopes = entries.scopes;
  }

  Scope scopeOf(Object id) {
    return new Scope(name, scopes == null ? null : scopes.namespaceOf(id));
  }
}
