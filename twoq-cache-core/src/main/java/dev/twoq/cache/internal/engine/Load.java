package dev.twoq.cache.internal.engine;

import static java.util.Objects.requireNonNull;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One key's load in flight. It is a node only so that a {@link NodeTable} can hold it. */
final class Load extends Node {
  /** The result that tells waiters to start again, because this load has nothing for them. */
  static final Object RETRY = new Object();

  /** The result of a load that failed. */
  record Failure(Throwable cause) {}

  final LoaderCall call;

  /** For a refresh, which is in no table: the node that it renews, and that node's version then. */
  final @Nullable TimedNode refreshed;

  final int version;

  /** The value of a {@code putIfAbsent} that overtook this load. Guarded by the policy lock. */
  @Nullable Object winner;

  private final CountDownLatch ended = new CountDownLatch(1);
  private final Queue<Consumer<Object>> callbacks = new ConcurrentLinkedQueue<>();

  /** A stored value, a {@link Failure} or {@link #RETRY}. */
  private volatile @Nullable Object result;

  Load(Object key, int hash, LoaderCall call, @Nullable TimedNode refreshed) {
    super(key, hash, null);
    this.call = call;
    this.refreshed = refreshed;
    this.version = refreshed == null ? 0 : refreshed.version;
  }

  /** Sets the result and wakes the threads that wait for it. This runs nobody's code. */
  void end(Object result) {
    this.result = result;
    ended.countDown();
  }

  @Nullable Object result() {
    return result;
  }

  Object await() throws InterruptedException {
    if (result == null) {
      ended.await();
    }
    return requireNonNull(result);
  }

  void whenEnded(Consumer<Object> callback) {
    Object known = result;
    if (known != null) {
      callback.accept(known);
      return;
    }
    callbacks.add(callback);
    known = result;
    if (known != null && callbacks.remove(callback)) {
      callback.accept(known);
    }
  }

  /** Runs the callbacks of a load that has ended, each once. */
  void runCallbacks() {
    for (Consumer<Object> callback = callbacks.poll();
        callback != null;
        callback = callbacks.poll()) {
      callback.accept(requireNonNull(result));
    }
  }
}
