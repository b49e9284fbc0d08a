package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.tags.TagEvictor;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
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

  /** Null without a second level. */
  private final @Nullable TagErasure erasure;

  private final Correspondent correspondent;

  TagExchange(RedisLink link, boolean twoLevel) {
    shared = new SharedTags(link);
    erasure = twoLevel ? new TagErasure(link) : null;
    correspondent = new Correspondent(NAME, new KeyCodec(), link, this, false, erasure);
    link.members.put(NAME, correspondent);
  }

  void passTo(TagEvictor manager) {
    managers.add(manager);
  }

  /** Takes null for all tags, and returns a short wait for the second level. */
  Runnable evict(@Nullable Collection<String> tags) {
    TagErasure second = erasure;
    CompletableFuture<?> attempted = CompletableFuture.completedFuture(true);
    for (String tag : tags == null ? Collections.<@Nullable String>singleton(null) : tags) {
      if (second == null) {
        correspondent.announce(SCOPE, tag, null);
      } else {
        attempted = correspondent.owe(SCOPE, tag, tag == null ? null : TagErasure.encode(tag));
      }
    }
    if (second == null) {
      return () -> {};
    }
    Future<?> deleted = attempted.thenCompose(done -> second.sweep.done());
    return () -> Debts.awaitBriefly(deleted);
  }

  /** Tells whether the second level may not have heard yet that one of these is evicted. */
  boolean anyOwed(List<String> tags) {
    return tags.stream().anyMatch(tag -> correspondent.isOwed(SCOPE, TagErasure.encode(tag)));
  }

  @Override
  public void drop(@Nullable String prefix, List<Object> keys) {
    List<String> tags = keys.stream().map(Object::toString).toList();
    managers.forEach(manager -> manager.evictHere(tags));
  }

  @Override
  public boolean dropAll(@Nullable String prefix) {
    managers.forEach(manager -> manager.evictHere(null));
    return true;
  }
}
