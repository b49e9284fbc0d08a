package dev.twoq.cache.internal.engine;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One key's load in flight. It is a node only so that a {@link NodeTable} can hold it. */
final class Load extends Node {
  /** The result that tells waiters to start again, because this load has nothing for them. */
  static final Object RETRY = new Object();

  /** A failure as a result, so that the future does not wrap or unwrap it. */
  record Failure(Throwable cause) {}

  final LoaderCall call;

  /** Completes with a stored value, a {@link Failure} or {@link #RETRY}. */
  final CompletableFuture<Object> result = new CompletableFuture<>();

  /** For a refresh, which is in no table: the node that it renews, and that node's version then. */
  final @Nullable TimedNode refreshed;

  final int version;

  /** The value of a {@code putIfAbsent} that overtook this load. Guarded by the policy lock. */
  @Nullable Object winner;

  Load(Object key, int hash, LoaderCall call, @Nullable TimedNode refreshed) {
    super(key, hash, null);
    this.call = call;
    this.refreshed = refreshed;
    this.version = refreshed == null ? 0 : refreshed.version;
  }
}
