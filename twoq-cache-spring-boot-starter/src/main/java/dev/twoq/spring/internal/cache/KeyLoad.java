package dev.twoq.spring.internal.cache;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.seam.Found;
import dev.twoq.cache.internal.seam.Scoped;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs a caller's loader for a key: as the engine's own load, or else as a {@link SteppedLoad}. */
record KeyLoad(LocalCache cache, Object id, Found<Object> found, Link link) {
  @Nullable Object run(Callable<@Nullable Object> loader) {
    SteppedLoad stepped = stepped(false);
    if (stepped != null) {
      return stepped.run(loader);
    }
    AtomicBoolean returned = new AtomicBoolean();
    try {
      return cache.engine.load(
          id,
          found.state() == Found.State.DUE,
          unused -> {
            Object value = loader.call();
            returned.set(true);
            return value;
          });
    } catch (LoadException e) {
      // A failure of the weigher or the expiry is for the error handler.
      throw returned.get() && e.getCause() instanceof RuntimeException own ? own : e;
    }
  }

  CompletableFuture<?> start(Supplier<? extends CompletableFuture<?>> loader) {
    SteppedLoad stepped = stepped(true);
    return stepped != null
        ? stepped.start(loader)
        : cache.engine.loadAsync(id, found.state() == Found.State.DUE, unused -> loader.get());
  }

  /** Returns null if the engine's own load is all that it takes. */
  private @Nullable SteppedLoad stepped(boolean async) {
    boolean inBackground = link.modeFor(cache) == Link.Mode.REFRESH_IN_BACKGROUND;
    boolean shares =
        cache.isOn() && !inBackground && !(link.transactional && Transactions.mayHaveWritten());
    if (shares && cache.secondLevel() == null && link.tagging == null) {
      cache.aboutToLoad(Scoped.keyOf(id));
      return null;
    }
    return new SteppedLoad(cache, cache.open(id, found, async, link), shares, !inBackground);
  }
}
