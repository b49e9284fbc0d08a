package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Terms;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.cache.Use;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A local cache whose writes drop the entry on the other instances. It never waits for Redis. */
final class InvalidatingCache extends LocalCache {
  private final Member member;
  private final Use use;

  InvalidatingCache(Member member, Use use) {
    super(member.name, member.core);
    this.member = member;
    this.use = use;
  }

  @Override
  protected @Nullable Object load(Object key, Callable<?> loader, Terms terms) throws Exception {
    member.keys.learn(key);
    return loader.call();
  }

  @Override
  protected CompletableFuture<?> loadAsync(
      Object key, Supplier<? extends CompletableFuture<?>> loader, Terms terms) {
    member.keys.learn(key);
    return loader.get();
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    try {
      super.put(key, value);
    } finally {
      // Even if the value is refused here, the source has changed.
      wrote(key);
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    ValueWrapper present = super.putIfAbsent(key, value);
    if (present == null) {
      wrote(key);
    }
    return present;
  }

  private void wrote(Object key) {
    if (!use.isFill()) {
      member.announce(key, null, null);
    } else {
      member.keys.learn(key);
    }
  }

  @Override
  public boolean evictIfPresent(Object key) {
    member.announce(key, null, null);
    return core.remove(key);
  }

  @Override
  public boolean invalidate() {
    member.announceClear(null);
    return super.invalidate();
  }
}
