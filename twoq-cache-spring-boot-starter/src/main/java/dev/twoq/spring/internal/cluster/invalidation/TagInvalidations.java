package dev.twoq.spring.internal.cluster.invalidation;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.tags.TagEvictor;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Tags among the instances. They travel as the keys of a cache that nobody has, and so are
 * buffered, numbered and repeated after a failover as keys are. Release 0.1.0 ignores such a
 * message.
 */
public final class TagInvalidations implements InvalidationHandler.LocalCopies {
  /** The cache's name in a message, with the version of this format. */
  public static final String NAME = "\u0001twoq:tags:1";

  public static final CacheScope SCOPE = new CacheScope(NAME, null);

  private final List<TagEvictor> managers = new CopyOnWriteArrayList<>();

  void passTo(TagEvictor manager) {
    managers.add(manager);
  }

  /** Returns a message that evicts these tags, and that comes from no instance. */
  public static Invalidation fromOutside(List<String> tags) {
    KeyCodec strings = new KeyCodec();
    return new Invalidation(
        0, NAME, tags.stream().map(tag -> requireNonNull(strings.encode(tag))).toList());
  }

  /** Returns the keys for some tags. For all tags, which is null, that is the one key null. */
  public static Collection<? extends @Nullable String> keysFor(@Nullable Collection<String> tags) {
    return tags == null ? Collections.<@Nullable String>singleton(null) : tags;
  }

  @Override
  public void drop(@Nullable String prefix, List<Object> keys) {
    List<String> tags = keys.stream().map(Object::toString).toList();
    managers.forEach(manager -> manager.evictHere(tags));
  }

  @Override
  public void dropAll(@Nullable String prefix) {
    managers.forEach(manager -> manager.evictHere(null));
  }
}
