package dev.twoq.spring.internal.verification;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CacheCaller;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.NestedSubscriptions;
import dev.twoq.spring.internal.invocation.OperationCall;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Verifies the hit of one of Spring's annotations. */
public record SingleKeyVerification(CacheInvocation call, OperationCall read)
    implements Verification.Subject {
  /**
   * Returns what the method would, or {@link Engine#NO_HIT} if the call has not hit or is not to be
   * verified.
   */
  public static @Nullable Object serve(CacheInvocation call, OperationCall read, CallMiss miss) {
    for (int i = 0; i < read.caches.size(); i++) {
      CacheAccess cache = read.caches.get(i);
      CacheCaller.Served served = cache.served();
      if (served != null
          && call.verifies(cache)
          && requireNonNull(served.store().verifier).admit()) {
        miss.end();
        VerifiedHit hit = new VerifiedHit(call, served, 0, cache.isDeferred());
        Object result =
            new Verification(call, List.of(hit), new SingleKeyVerification(call, read))
                .run(hit::answer);
        return NestedSubscriptions.inContext(call, List.of(cache), result);
      }
    }
    return Engine.NO_HIT;
  }

  @Override
  public @Nullable Object invoke(List<VerifiedHit> hits) {
    return call.proceedWith(call.arguments);
  }

  @Override
  public Function<VerifiedHit, @Nullable Cached<Object>> split(
      List<VerifiedHit> hits, @Nullable Object value) {
    return hit -> new Cached<>(value);
  }

  @Override
  public @Nullable Object elementOf(VerifiedHit hit) {
    return null;
  }

  @Override
  public boolean accepts(VerifiedHit hit) {
    return read.accepts(hit.freshValue());
  }

  @Override
  public boolean hasStableKeys(List<VerifiedHit> hits) {
    return read.hasStableKey();
  }
}
