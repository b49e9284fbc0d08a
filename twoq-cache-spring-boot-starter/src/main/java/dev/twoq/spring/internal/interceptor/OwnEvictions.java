package dev.twoq.spring.internal.interceptor;

import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.util.ObjectUtils;

/**
 * A method's {@code @CacheEvictEach} and {@code @CacheEvictTag}, which go round whatever else it
 * has.
 */
final class OwnEvictions {
  private final @Nullable EachKeys keys;
  private final @Nullable TagExpressions tags;
  private final boolean keysFirst;
  private final boolean tagsFirst;
  private final TaggedManagers managers;

  OwnEvictions(@Nullable EachKeys keys, @Nullable Site ofTags, TaggedManagers managers) {
    this.keys = keys;
    this.managers = managers;
    keysFirst = keys != null && comesFirst(keys.site);
    tagsFirst = ofTags != null && comesFirst(ofTags);
    tags =
        ofTags == null ? null : new TagExpressions(ofTags, null, tagsFirst ? null : Object.class);
  }

  private static boolean comesFirst(Site site) {
    return site.annotation().getBoolean("beforeInvocation");
  }

  @Nullable Object around(
      Proceeding rest,
      Object target,
      @Nullable Object[] arguments,
      boolean async,
      CacheErrorHandler errors)
      throws Throwable {
    EachEviction eviction =
        keys == null ? null : new EachEviction(keys, target, arguments, async, errors);
    @Nullable Object[] given = arguments.clone();
    BiConsumer<Boolean, @Nullable Object> evict =
        (first, result) -> {
          Failures failures = new Failures();
          if (eviction != null && keysFirst == first) {
            failures.attempt(() -> eviction.run(first));
          }
          if (tags != null && tagsFirst == first) {
            failures.attempt(
                () ->
                    tags.evict(
                        target,
                        CallExpression.frame(given, null, result),
                        names -> managers.evict(names, first, async)));
          }
          failures.throwFirst();
        };
    evict.accept(true, null);
    return after(rest.proceed(), result -> evict.accept(false, result));
  }

  /** As Spring does, this goes by what the method returns. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private @Nullable Object after(@Nullable Object result, Consumer<@Nullable Object> action) {
    if (result instanceof CompletableFuture<?> future) {
      // A stage that its caller has cancelled is not run, so the caller gets a copy.
      return future
          .whenComplete(
              (value, failure) -> {
                if (failure == null) {
                  action.accept(value);
                }
              })
          .copy();
    }
    Reactive reactive = Shape.REACTIVE && result != null ? Reactive.of(result.getClass()) : null;
    if (reactive != null && result != null) {
      return reactive.then(result, tags != null && tags.readResult(), action);
    }
    action.accept(ObjectUtils.unwrapOptional(result));
    return result;
  }
}
