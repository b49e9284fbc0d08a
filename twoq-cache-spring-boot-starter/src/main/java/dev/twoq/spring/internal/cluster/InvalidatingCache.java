package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cache.CallOptions;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.cache.TagEvictor;
import dev.twoq.spring.internal.cache.Tagged;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** A local cache whose writes drop the entry on the other instances. It never waits for Redis. */
final class InvalidatingCache extends LocalCache {
  private final Member member;

  InvalidatingCache(Member member, CallOptions options, TagEvictor tags) {
    super(member.name, member.core, options, member.scopes, tags);
    this.member = member;
  }

  @Override
  protected void aboutToLoad(Object key) {
    member.keys.learn(key);
  }

  @Override
  protected void write(Object id, @Nullable Object value, @Nullable Tagged tagged, boolean async) {
    try {
      super.write(id, value, tagged, async);
    } finally {
      // Even if the value is refused here, the source has changed.
      announce(id);
    }
  }

  @Override
  protected @Nullable ValueWrapper writeIfAbsent(Object id, @Nullable Object value) {
    ValueWrapper present = super.writeIfAbsent(id, value);
    if (present == null) {
      announce(id);
    }
    return present;
  }

  @Override
  protected boolean remove(Object id, boolean async) {
    boolean held;
    try {
      announce(id);
    } finally {
      held = super.remove(id, async);
    }
    return held;
  }

  @Override
  protected boolean removeAll(@Nullable String prefix, boolean async) {
    member.announce(new Scope(member.name, prefix), null, null);
    return member.entries.dropAll(prefix);
  }

  private void announce(Object id) {
    member.announce(member.scopeOf(id), Scoped.keyOf(id), null);
  }
}
