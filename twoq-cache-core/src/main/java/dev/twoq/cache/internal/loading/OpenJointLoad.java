package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.cache.internal.seam.Miss;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Each key has a load of its own, which can end on its own, and all of those need this one call.
 */
final class OpenJointLoad implements JointLoad {
  private final @Nullable LoaderCall outer = LoaderCall.current();
  private final LoaderCall call = new LoaderCall(outer, 0);

  @Override
  public <V> @Nullable CompletableFuture<Followed<V>> leadOrFollow(Miss<V> miss) {
    return ((OpenMiss<?, V>) miss).leadOrFollow(outer, call);
  }

  @Override
  @SuppressWarnings("NullAway") // It returns what the code does.
  public <R extends @Nullable Object> R run(Callable<R> code) throws Exception {
    return call.run(code);
  }

  @Override
  public Executor helpers() {
    return Helpers.THREADS;
  }

  @Override
  public void end() {
    call.finish();
  }
}
