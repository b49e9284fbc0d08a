package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CacheCaller;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultListener;
import dev.twoq.spring.internal.tags.TagNames;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * Applies the rules for nested calls to a hit that is returned as a publisher. The enclosing load
 * is known only when somebody subscribes, so the rules are applied then.
 */
public final class NestedSubscriptions {
  private NestedSubscriptions() {}

  /**
   * Returns the result, unless it is subscribed to by a load of one of its own keys, which must go
   * to the source. That load also inherits the values' tags.
   */
  public static @Nullable Object inContext(
      CacheInvocation call, List<CacheAccess> caches, @Nullable Object result) {
    return inContext(call, caches, result, enclosing -> false);
  }

  /** Takes a further test of whether to go to the source. */
  public static @Nullable Object inContext(
      CacheInvocation call,
      List<CacheAccess> caches,
      @Nullable Object result,
      Predicate<LoadContext> bypasses) {
    if (!call.plan.adapter.isLazy()) {
      return result;
    }
    return call.plan.adapter.defer(
        (enclosing, adapter) -> {
          if (enclosing == null) {
            return result;
          }
          if (bypasses.test(enclosing)
              || served(caches).anyMatch(entry -> enclosing.isLoading(entry.store(), entry.id()))) {
            return uncached(call, enclosing, adapter);
          }
          return adapter.observe(
              result,
              ResultListener.Use.NONE,
              same ->
                  value ->
                      served(caches)
                          .forEach(
                              entry ->
                                  enclosing.inheritFrom(entry.store(), entry.id(), entry.value())));
        });
  }

  private static @Nullable Object uncached(
      CacheInvocation call, LoadContext enclosing, ResultAdapter adapter) {
    if (call.plan.extensions.tagger() != null) {
      enclosing.inherit(List.of(TagNames.ANY));
    }
    try {
      return LoadContext.within(enclosing, () -> call.proceedWith(call.arguments));
    } catch (ThrowableWrapper failure) {
      return adapter.fromFuture(CompletableFuture.failedFuture(failure.getOriginal()));
    }
  }

  /** Tells whether any of the caches has served a value that depends on who asks. */
  public static boolean anyGuarded(List<CacheAccess> caches) {
    return served(caches).anyMatch(entry -> entry.store().local.isGuarded());
  }

  private static Stream<CacheCaller.Served> served(List<CacheAccess> caches) {
    return caches.stream().flatMap(cache -> Stream.ofNullable(cache.served()));
  }
}
