package dev.twoq.spring.internal.interceptor;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.util.ObjectUtils;

/**
 * A method's {@code @CacheEvictEach} and {@code @CacheEvictTag}, which go round whatever else it
 * has.
 */
record OwnEvictions(List<EachKeys> keys, List<TagEviction> tags, TaggedManagers managers) {
  /** One annotation of one call. */
  private record Step(boolean comesFirst, BiConsumer<@Nullable Object, Failures> eviction) {}

  @Nullable Object around(
      Proceeding rest,
      Object target,
      @Nullable Object[] arguments,
      boolean async,
      CacheErrorHandler errors)
      throws Throwable {
    List<Step> steps = new ArrayList<>();
    for (EachKeys each : keys) {
      EachEviction eviction = new EachEviction(each, target, arguments, async, errors);
      boolean first = each.site.comesFirst();
      steps.add(new Step(first, (result, failures) -> eviction.run(first, failures)));
    }
    for (TagEviction each : tags) {
      BiFunction<@Nullable Object, Failures, Set<String>> names = each.forCall(target, arguments);
      boolean first = each.site.comesFirst();
      steps.add(
          new Step(
              first,
              (result, failures) -> managers.evict(names.apply(result, failures), first, async)));
    }
    BiConsumer<Boolean, @Nullable Object> evict =
        (first, result) -> {
          Failures failures = new Failures();
          steps.stream()
              .filter(step -> step.comesFirst == first)
              .forEach(step -> failures.attempt(() -> step.eviction.accept(result, failures)));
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
      return reactive.then(result, tags.stream().anyMatch(TagEviction::readsResult), action);
    }
    action.accept(ObjectUtils.unwrapOptional(result));
    return result;
  }
}
