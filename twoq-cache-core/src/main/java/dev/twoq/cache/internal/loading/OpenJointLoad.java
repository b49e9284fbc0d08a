package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.cache.internal.seam.Miss;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Each key has a load of its own, which can end on its own. All of them depend on one call. */
final class OpenJointLoad implements JointLoad {
  private final @Nullable LoaderCall outer = LoaderCall.current();
  private final LoaderCall call = new LoaderCall(outer, 0);
  private final boolean bulk;

  OpenJointLoad(boolean bulk) {
    this.bulk = bulk;
  }

  @Override
  public <V> @Nullable CompletableFuture<Followed<V>> leadOrFollow(Miss<V> miss, Object caller) {
    return ((OpenMiss<?, V>) miss).leadOrFollow(outer, new Load.Joint(call, bulk, caller));
  }

  @Override
  @SuppressWarnings("NullAway") // It returns what the code does.
  public <R extends @Nullable Object> R run(Callable<R> code) throws Exception {
    return call.run(code);
  }

  @Override
  public <R extends @Nullable Object> R runToEnd(Callable<R> code) throws Exception {
    try {
      return run(code);
    } finally {
      call.over = true;
    }
  }

  @Override
  public void watch(@Nullable Future<?> source) {
    call.source = source;
  }

  @Override
  public Executor helpers() {
    return Helpers.LOADERS;
  }

  @Override
  public void end() {
    call.over = true;
    call.finish();
  }
}
