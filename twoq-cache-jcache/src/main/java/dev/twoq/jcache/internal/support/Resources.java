package dev.twoq.jcache.internal.support;

import java.io.Closeable;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/** Makes objects with the application's factories, and later closes those that can be closed. */
public final class Resources {
  private final String cacheName;
  private final Queue<Closeable> open = new ConcurrentLinkedQueue<>();

  public Resources(String cacheName) {
    this.cacheName = cacheName;
  }

  public <T> T create(Factory<T> factory) {
    T made = factory.create();
    if (made instanceof Closeable closeable) {
      open.add(closeable);
    }
    return made;
  }

  public <T> @Nullable T createIfSet(@Nullable Factory<T> factory) {
    return factory == null ? null : create(factory);
  }

  /** Closes them all, even if some fail. */
  public void close() {
    for (Closeable next = open.poll(); next != null; next = open.poll()) {
      try {
        next.close();
      } catch (Exception failure) {
        Warnings.log(
            "Cache '" + cacheName + "' could not close its " + next.getClass().getName(), failure);
      }
    }
  }
}
