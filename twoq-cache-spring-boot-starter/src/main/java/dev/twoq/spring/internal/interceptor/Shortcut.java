package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cache.LocalCache;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.util.StringUtils;

/**
 * The way from a call's arguments to a hit, for a method on which nothing else can happen: it has
 * one {@code @Cacheable}, whose first cache is always the same one of ours, and whose key and
 * condition need only the arguments.
 */
final class Shortcut {
  /** Null where a miss takes more than that. */
  final @Nullable PlainMiss miss;

  private final Method method;
  private final LocalCache cache;
  private final Shape shape;
  private final @Nullable ArgumentExpression condition;
  private final @Nullable ArgumentExpression key;

  /** Null for Spring's default on an ordinary method, which has a static form. */
  private final @Nullable KeyGenerator generator;

  private Shortcut(
      Method method,
      LocalCache cache,
      @Nullable PlainMiss miss,
      Shape shape,
      @Nullable ArgumentExpression condition,
      @Nullable ArgumentExpression key,
      KeyGenerator generator) {
    this.method = method;
    this.cache = cache;
    this.miss = miss;
    this.shape = shape;
    this.condition = condition;
    this.key = key;
    this.generator =
        generator.getClass() == SimpleKeyGenerator.class
                && !KotlinDetector.isSuspendingFunction(method)
            ? null
            : generator;
  }

  /** Returns null unless the shortcut is sure to do what Spring would. */
  static @Nullable Shortcut of(
      Method invoked, Class<?> targetClass, Plan.Step step, Shape shape, boolean tagged) {
    Method method = BridgeMethodResolver.findBridgedMethod(invoked);
    if (step.operation().getClass() != CacheableOperation.class || method.isVarArgs()) {
      return null;
    }
    // Spring spreads a cached list in ways of its own, which differ with sync and by subscription.
    if (Shape.REACTIVE && shape instanceof Reactive reactive && reactive.adapter().isMultiValue()) {
      return null;
    }
    CacheableOperation operation = (CacheableOperation) step.operation();
    // Spring refuses these, and is left to say so.
    if (operation.isSync()
        && (operation.getCacheNames().size() > 1 || StringUtils.hasText(operation.getUnless()))) {
      return null;
    }
    Method named =
        Proxy.isProxyClass(targetClass)
            ? method
            : AopUtils.getMostSpecificMethod(invoked, targetClass);
    ArgumentExpression condition = ArgumentExpression.parse(operation.getCondition(), named);
    ArgumentExpression key = ArgumentExpression.parse(operation.getKey(), named);
    if ((condition == null && StringUtils.hasText(operation.getCondition()))
        || (key == null && StringUtils.hasText(operation.getKey()))) {
      return null;
    }
    Cache first = firstCache(step);
    LocalCache cache = LocalCache.behind(first);
    if (cache == null) {
      return null;
    }
    if (tagged) {
      cache.expectTags();
    }
    ArgumentExpression unless = ArgumentExpression.parseWithResult(operation.getUnless(), named);
    boolean plain =
        first instanceof LocalCache
            && !tagged
            && cache.missesPlainly()
            && operation.getCacheNames().size() == 1
            && !operation.isSync()
            && !Shape.of(invoked).isAsync()
            && !KotlinDetector.isSuspendingFunction(method)
            && (unless != null || !StringUtils.hasText(operation.getUnless()));
    PlainMiss miss = plain ? new PlainMiss(cache, unless) : null;
    return new Shortcut(method, cache, miss, shape, condition, key, step.keyGenerator());
  }

  /** Any other resolver or manager may choose anew on each call, or want to see it. */
  private static @Nullable Cache firstCache(Plan.Step step) {
    if (step.resolver().getClass() != SimpleCacheResolver.class
        || !(((SimpleCacheResolver) step.resolver()).getCacheManager()
            instanceof TwoQCacheManager manager)
        || manager.getClass() != TwoQCacheManager.class) {
      return null;
    }
    List<@Nullable Cache> caches =
        step.operation().getCacheNames().stream().<@Nullable Cache>map(manager::getCache).toList();
    return caches.isEmpty() || caches.contains(null) ? null : caches.get(0);
  }

  boolean applies(@Nullable Object[] arguments) {
    return condition == null || condition.holds(arguments);
  }

  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  @Nullable Object key(Object target, @Nullable Object[] arguments) {
    if (key != null) {
      return key.value(arguments);
    }
    return generator == null
        ? SimpleKeyGenerator.generateKey(arguments)
        : generator.generate(target, method, arguments);
  }

  /** Returns what the method is to return, or {@link Engine#NO_HIT} with nothing counted. */
  @Nullable Object hit(@Nullable Object key) {
    Object value;
    try {
      value = key == null ? Engine.NO_HIT : cache.hit(key);
    } catch (RuntimeException forTheErrorHandler) {
      return Engine.NO_HIT;
    }
    return value == Engine.NO_HIT ? value : shape.answer(value);
  }
}
