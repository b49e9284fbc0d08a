package dev.twoq.spring.internal.plan;

import static java.util.Objects.requireNonNull;
import static org.springframework.beans.factory.annotation.BeanFactoryAnnotationUtils.qualifiedBeanOfType;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.util.StringUtils;

/** Makes plans, with the defaults that Spring's interceptor has been configured with. */
public record MethodPlanner(CacheAspectSupport configured, BeanFactory beans) {
  public MethodPlan plan(Method invoked, Class<?> targetClass) {
    Collection<CacheOperation> operations = operationsOf(invoked, targetClass);
    return new MethodPlan(
        invoked,
        targetClass,
        operations.stream().map(operation -> plan(operation, invoked, targetClass, true)).toList(),
        extensionsOf(invoked, targetClass));
  }

  /** Throws if the method cannot carry them. */
  public ExtensionOperations extensionsOf(Method invoked, Class<?> targetClass) {
    return ExtensionOperations.of(
        AnnotationUsage.allOn(invoked, targetClass, beans),
        operationsOf(invoked, targetClass),
        operation -> plan(operation, invoked, targetClass, false));
  }

  public Collection<CacheOperation> operationsOf(Method invoked, Class<?> targetClass) {
    CacheOperationSource source = configured.getCacheOperationSource();
    Collection<CacheOperation> operations =
        source == null ? null : source.getCacheOperations(invoked, targetClass);
    return operations == null ? List.of() : operations;
  }

  private OperationPlan plan(
      CacheOperation operation, Method invoked, Class<?> targetClass, boolean createsCaches) {
    KeyGenerator keys =
        StringUtils.hasText(operation.getKeyGenerator())
            ? qualifiedBeanOfType(beans, KeyGenerator.class, operation.getKeyGenerator())
            : configured.getKeyGenerator();
    CacheResolver own = ownResolverOf(operation, beans);
    Method named =
        Proxy.isProxyClass(targetClass)
            ? BridgeMethodResolver.findBridgedMethod(invoked)
            : AopUtils.getMostSpecificMethod(invoked, targetClass);
    return new OperationPlan(
        operation,
        keys,
        own != null ? own : requireNonNull(configured.getCacheResolver()),
        named,
        beans,
        createsCaches);
  }

  /** Returns null unless the operation names a resolver or a manager. */
  public static @Nullable CacheResolver ownResolverOf(CacheOperation operation, BeanFactory beans) {
    if (StringUtils.hasText(operation.getCacheResolver())) {
      return qualifiedBeanOfType(beans, CacheResolver.class, operation.getCacheResolver());
    }
    return StringUtils.hasText(operation.getCacheManager())
        ? new SimpleCacheResolver(
            qualifiedBeanOfType(beans, CacheManager.class, operation.getCacheManager()))
        : null;
  }
}
