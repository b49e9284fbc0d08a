package dev.twoq.spring.internal.interceptor;

import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.core.SpringProperties;
import org.springframework.util.ClassUtils;

/** How a method gives its result: at once, as a future or as a publisher. */
interface Shape {
  boolean REACTIVE =
      ClassUtils.isPresent("reactor.core.publisher.Mono", Shape.class.getClassLoader())
          && !SpringProperties.getFlag(CacheAspectSupport.IGNORE_REACTIVESTREAMS_PROPERTY_NAME);

  /** Returns a cached value as the method would. */
  @Nullable Object answer(@Nullable Object value);

  /** Returns the method's result, from one run for all concurrent callers. */
  @Nullable Object share(Sharing run);

  /** Tells whether the result comes later, on a thread that must not wait. */
  boolean isAsync();

  static Shape of(Method method) {
    if (CompletableFuture.class.isAssignableFrom(method.getReturnType())) {
      return new Future();
    }
    Shape reactive = REACTIVE ? Reactive.shapeOf(method) : null;
    return reactive != null ? reactive : new Blocking(method.getReturnType() == Optional.class);
  }

  /** A plain value, or an {@link Optional} of one. */
  record Blocking(boolean optional) implements Shape {
    @Override
    public @Nullable Object answer(@Nullable Object value) {
      return optional && !(value instanceof Optional) ? Optional.ofNullable(value) : value;
    }

    @Override
    public @Nullable Object share(Sharing run) {
      return run.await();
    }

    @Override
    public boolean isAsync() {
      return false;
    }
  }

  /** A {@link CompletableFuture}. */
  record Future() implements Shape {
    @Override
    public CompletableFuture<?> answer(@Nullable Object value) {
      return CompletableFuture.completedFuture(value);
    }

    @Override
    public CompletableFuture<?> share(Sharing run) {
      return run.start(
          null,
          (result, load) ->
              result == null
                  ? CompletableFuture.completedFuture(null)
                  : (CompletableFuture<?>) result);
    }

    @Override
    public boolean isAsync() {
      return true;
    }
  }
}
