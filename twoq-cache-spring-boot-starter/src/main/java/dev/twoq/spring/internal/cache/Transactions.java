package dev.twoq.spring.internal.cache;

import org.springframework.cache.Cache;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

/** Makes a cache's changes wait for the commit. Loaded only when used, since it needs spring-tx. */
final class Transactions {
  private Transactions() {}

  static Cache defer(Cache cache) {
    return new TransactionAwareCacheDecorator(cache);
  }
}
