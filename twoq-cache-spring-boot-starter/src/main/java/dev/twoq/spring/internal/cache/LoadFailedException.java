package dev.twoq.spring.internal.cache;

import java.util.concurrent.Callable;
import org.springframework.cache.Cache;

/** Spring's message quotes the key, which would reach logs; here it is only a property. */
final class LoadFailedException extends Cache.ValueRetrievalException {
  private static final long serialVersionUID = 1;

  private final String cacheName;

  LoadFailedException(String cacheName, Object key, Callable<?> loader, Throwable cause) {
    super(key, loader, cause);
    this.cacheName = cacheName;
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString")
  public String getMessage() {
    return "A value for cache '" + cacheName + "' could not be loaded";
  }
}
