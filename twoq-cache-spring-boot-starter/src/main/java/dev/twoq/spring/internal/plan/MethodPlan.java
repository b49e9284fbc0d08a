package dev.twoq.spring.internal.plan;

import dev.twoq.spring.internal.findings.MethodInspector;
import dev.twoq.spring.internal.findings.ValueTypes;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultAdapters;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.List;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** What is the same in every call of one method on one class. */
public final class MethodPlan {
  /** The method as its proxy passes it. */
  public final Method invoked;

  /** The same, or the one that it is a bridge to. */
  public final Method method;

  public final Class<?> targetClass;

  /** Spring's annotations, in their order. */
  public final List<OperationPlan> operations;

  public final ExtensionOperations extensions;
  public final ResultAdapter adapter;
  public final MethodInspector inspector;
  public final boolean suspends;

  /** Whether an annotation says {@code sync = true}. */
  public final boolean sync;

  /**
   * With a {@code @CachePut} the method must run, so no other value can stand in for its result.
   */
  public final boolean puts;

  public final boolean evicts;

  MethodPlan(
      Method invoked,
      Class<?> targetClass,
      List<OperationPlan> operations,
      ExtensionOperations extensions) {
    this.invoked = invoked;
    this.targetClass = targetClass;
    this.operations = operations;
    this.extensions = extensions;
    method = BridgeMethodResolver.findBridgedMethod(invoked);
    adapter = ResultAdapters.of(invoked);
    EachPlan each = extensions.each();
    inspector =
        new MethodInspector(
            BridgeMethodResolver.findBridgedMethod(
                ClassUtils.getMostSpecificMethod(
                    method, Proxy.isProxyClass(targetClass) ? null : targetClass)),
            each != null
                ? ResolvableType.forClass(each.result.valueType)
                : valueTypeOf(method, targetClass),
            each != null,
            each != null
                ? each.keys.elementIsKey()
                : operations.stream()
                    .allMatch(one -> one.key == null && one.hasDefaultKeyGenerator()));
    suspends = KotlinDetector.isSuspendingFunction(invoked);
    sync =
        operations.stream()
            .anyMatch(
                one ->
                    one.is(CacheableOperation.class)
                        && ((CacheableOperation) one.operation).isSync());
    puts = operations.stream().anyMatch(one -> one.is(CachePutOperation.class));
    evicts =
        operations.stream().anyMatch(one -> one.is(CacheEvictOperation.class))
            || !extensions.evictedKeys().isEmpty()
            || !extensions.evictedTags().isEmpty();
  }

  /**
   * Tells whether the caches are called on threads that must not wait. Spring treats a suspending
   * function as blocking.
   */
  public boolean isAsync() {
    return adapter.isAsync() && !suspends;
  }

  /** Returns the type of what Spring's annotations store for a method. */
  public static ResolvableType valueTypeOf(Method method, Class<?> targetClass) {
    ResultAdapter result = ResultAdapters.of(method);
    return ValueTypes.of(method, targetClass, result.isAsync(), result.isMultiValue());
  }

  /** Tells whether it was made from these operations. */
  @SuppressWarnings("ReferenceEquality") // Operations compare by building their text.
  public boolean isFor(Collection<CacheOperation> current) {
    if (current.size() != operations.size()) {
      return false;
    }
    int index = 0;
    for (CacheOperation operation : current) {
      CacheOperation planned = operations.get(index++).operation;
      if (planned != operation && !planned.equals(operation)) {
        return false;
      }
    }
    return true;
  }
}
