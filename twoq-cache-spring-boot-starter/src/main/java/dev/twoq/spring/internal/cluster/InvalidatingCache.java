package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.cache.CallOptions;
import dev.twoq.spring.internal.cache.LocalCache;
import org.jspecify.annotations.Nullable;

/** A local cache whose writes drop the entry on the other instances. It never waits for Redis. */
final class InvalidatingCache extends LocalCache {
  private final Member member;
  private final Scope scope;

  InvalidatingCache(Member member, CallOptions options) {
    super(member.name, member.core, options, null);
    this.member = member;
    scope = new Scope(member.name, null);
  }

  @Override
  protected void aboutToLoad(Object key) {
    member.keys.learn(key);
  }

  @Override
  protected void write(Object key, @Nullable Object value, boolean async) {
    try {
      super.write(key, value, async);
    } finally {
      // Even if the value is refused here, the source has changed.
      member.announce(scope, key, null);
    }
  }

  @Override
  protected @Nullable ValueWrapper writeIfAbsent(Object key, @Nullable Object value) {
    ValueWrapper present = super.writeIfAbsent(key, value);
    if (present == null) {
      member.announce(scope, key, null);
    }
    return present;
  }

  @Override
  protected boolean remove(Object key, boolean async) {
    member.announce(scope, key, null);
    return super.remove(key, async);
  }

  @Override
  protected boolean removeAll(@Nullable String prefix, boolean async) {
    member.announce(scope, null, null);
    return super.removeAll(prefix, async);
  }
}
