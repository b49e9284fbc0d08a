package dev.twoq.spring.internal.result;

import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.core.KotlinDetector;
import org.springframework.core.SpringProperties;
import org.springframework.util.ClassUtils;

/** Chooses the {@link ResultAdapter} for a method, or for what one has returned. */
public final class ResultAdapters {
  public static final ResultAdapter PLAIN = new Blocking(false);

  private static final ResultAdapter FUTURE = new FutureAdapter();

  private static final boolean HAS_REACTOR =
      ClassUtils.isPresent("reactor.core.publisher.Mono", ResultAdapters.class.getClassLoader())
          && !SpringProperties.getFlag(CacheAspectSupport.IGNORE_REACTIVESTREAMS_PROPERTY_NAME);

  private static final ClassValue<Boolean> IS_ASYNC =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return ofType(type).isAsync();
        }
      };

  private ResultAdapters() {}

  /** A plain value, or an {@link Optional} of one. */
  private record Blocking(boolean optional) implements ResultAdapter {
    @Override
    public @Nullable Object answer(@Nullable Object value) {
      return optional && !(value instanceof Optional) ? Optional.ofNullable(value) : value;
    }
  }

  public static ResultAdapter of(Method method) {
    if (HAS_REACTOR && KotlinDetector.isSuspendingFunction(method)) {
      return PublisherAdapter.ofSuspending(method);
    }
    return method.getReturnType() == Optional.class
        ? new Blocking(true)
        : ofType(method.getReturnType());
  }

  /** As in Spring, puts and evictions go by what a method returns, whatever it declares. */
  public static ResultAdapter ofResult(@Nullable Object result) {
    return result == null || !IS_ASYNC.get(result.getClass()) ? PLAIN : ofType(result.getClass());
  }

  private static ResultAdapter ofType(Class<?> type) {
    if (CompletableFuture.class.isAssignableFrom(type)) {
      return FUTURE;
    }
    ResultAdapter publisher = HAS_REACTOR ? PublisherAdapter.of(type) : null;
    return publisher == null ? PLAIN : publisher;
  }
}
