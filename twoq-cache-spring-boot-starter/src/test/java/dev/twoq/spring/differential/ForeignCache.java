package dev.twoq.spring.differential;

import java.util.concurrent.CompletableFuture;
import org.springframework.cache.concurrent.ConcurrentMapCache;

/** Another provider's cache. A remote one reports a miss in a future; a broken one only throws. */
final class ForeignCache extends ConcurrentMapCache {
  private final Journal journal;

  ForeignCache(String name, Journal journal) {
    super(name);
    this.journal = journal;
  }

  private void called(String operation, Object... details) {
    journal.note(getName() + " " + operation, details);
    if (getName().equals("broken")) {
      throw new IllegalStateException("cannot " + operation);
    }
  }

  @Override
  public ValueWrapper get(Object key) {
    called("get", key);
    return super.get(key);
  }

  @Override
  public CompletableFuture<?> retrieve(Object key) {
    called("retrieve", key);
    CompletableFuture<?> hit = super.retrieve(key);
    return hit == null && getName().equals("remote")
        ? CompletableFuture.completedFuture(null)
        : hit;
  }

  @Override
  public void put(Object key, Object value) {
    called("put", key, value);
    super.put(key, value);
  }

  @Override
  public void evict(Object key) {
    called("evict", key);
    super.evict(key);
  }

  @Override
  public void clear() {
    called("clear");
    super.clear();
  }
}
