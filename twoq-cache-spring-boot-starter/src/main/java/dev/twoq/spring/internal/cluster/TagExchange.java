package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.cache.TagEvictor;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Tags among the instances. They travel as the keys of a cache that nobody has, and so are
 * buffered, numbered, owed and repeated after a failover as keys are. Release 0.1.0 passes over
 * such a message.
 */
final class TagExchange implements Correspondent.Holdings {
  /** The cache's name in a message, with the version of this format. */
  static final String NAME = "\u0001twoq:tags:1";

  private static final Scope SCOPE = new Scope(NAME, null);

  final SharedTags shared;
  private final List<TagEvictor> managers = new CopyOnWriteArrayList<>();
  private final boolean twoLevel;
  private final Correspondent correspondent;

  TagExchange(RedisLink link, String namespace, boolean twoLevel) {
    this.twoLevel = twoLevel;
    TagKeys keys = new TagKeys(namespace);
    shared = new SharedTags(link.masters, keys);
    TagErasure erasure = new TagErasure(link.masters, keys);
    correspondent =
        new Correspondent(
            NAME,
            new KeyCodec(),
            link,
            this,
            false,
            twoLevel ? (scope, tags) -> erasure.erase(tags) : null);
    link.members.put(NAME, correspondent);
  }

  void passTo(TagEvictor manager) {
    managers.add(manager);
  }

  /** Returns a short wait for the second level. */
  Runnable evict(Collection<String> tags) {
    if (!twoLevel) {
      tags.forEach(tag -> correspondent.announce(SCOPE, tag, null));
      return () -> {};
    }
    List<Future<?>> attempts =
        tags.stream()
            .<Future<?>>map(tag -> correspondent.owe(SCOPE, tag, Script.bytes(tag)))
            .toList();
    return () ->
        attempts.stream().skip(Math.max(0, attempts.size() - 1)).forEach(Debts::awaitBriefly);
  }

  /** Tells whether the second level may not have heard yet that one of these is evicted. */
  boolean anyOwed(List<String> tags) {
    return tags.stream().anyMatch(tag -> correspondent.isOwed(SCOPE, Script.bytes(tag)));
  }

  @Override
  public void drop(@Nullable String prefix, List<Object> keys) {
    List<String> tags = keys.stream().map(Object::toString).toList();
    managers.forEach(manager -> manager.evictHere(tags));
  }

  @Override
  public boolean dropAll(@Nullable String prefix) {
    managers.forEach(TagEvictor::evictAllHere);
    return true;
  }
}
