package dev.twoq.spring.internal.aop;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * Sends to the {@link ContextPassingResolver} the {@code @Cacheable} operations that name a manager
 * or a resolver of their own. Spring would go round it, and their fills would be taken for writes.
 */
final class ReroutedOperations implements CacheOperationSource {
  private final CacheOperationSource source;
  private final Map<CacheOperation, CacheOperation> copies = new ConcurrentHashMap<>();
  private final Map<Object, CacheOperation> originals = new ConcurrentHashMap<>();

  ReroutedOperations(CacheOperationSource source) {
    this.source = source;
  }

  /** Returns the operation that this one stands for, or null if it is no copy. */
  @Nullable CacheOperation original(Object operation) {
    return originals.isEmpty() ? null : originals.get(operation);
  }

  @Override
  public boolean isCandidateClass(Class<?> type) {
    return source.isCandidateClass(type);
  }

  @Override
  public @Nullable Collection<CacheOperation> getCacheOperations(
      Method method, @Nullable Class<?> type) {
    Collection<CacheOperation> operations = source.getCacheOperations(method, type);
    if (operations != null) {
      for (CacheOperation operation : operations) {
        if (goesRound(operation)) {
          return operations.stream()
              .map(each -> goesRound(each) ? copies.computeIfAbsent(each, this::reroute) : each)
              .toList();
        }
      }
    }
    return operations;
  }

  private static boolean goesRound(CacheOperation operation) {
    return operation instanceof CacheableOperation
        && !(operation.getCacheManager().isBlank() && operation.getCacheResolver().isBlank());
  }

  private CacheOperation reroute(CacheOperation operation) {
    CacheableOperation original = (CacheableOperation) operation;
    CacheableOperation.Builder copy = new CacheableOperation.Builder();
    // Operations are compared by their text, so the name must keep two such copies apart.
    copy.setName(
        original.getName() + " via " + original.getCacheManager() + original.getCacheResolver());
    copy.setCacheNames(original.getCacheNames().toArray(String[]::new));
    copy.setKey(original.getKey());
    copy.setKeyGenerator(original.getKeyGenerator());
    copy.setCondition(original.getCondition());
    copy.setUnless(Objects.toString(original.getUnless(), ""));
    copy.setSync(original.isSync());
    CacheOperation rerouted = copy.build();
    originals.put(rerouted, original);
    return rerouted;
  }
}
