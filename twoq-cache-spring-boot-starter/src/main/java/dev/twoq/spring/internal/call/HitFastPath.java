package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.expression.ArgumentExpression;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.plan.OperationPlan;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.verify.Verifier;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKeyGenerator;

/**
 * The way from a call's arguments to a hit, for a method on which nothing else can happen: it has
 * one {@code @Cacheable}, whose first cache is always the same one of ours, and whose key and
 * condition need only the arguments.
 */
final class HitFastPath {
  private final Method method;
  final LocalCache cache;
  final @Nullable Verifier verifier;

  /** Whether a miss needs no more than a {@link FastPathLoad}. */
  final boolean loadsDirectly;

  private final ResultAdapter adapter;
  private final boolean lazy;
  private final @Nullable ArgumentExpression condition;
  private final @Nullable ArgumentExpression key;

  /** Null for Spring's default on an ordinary method, which has a static form. */
  private final @Nullable KeyGenerator generator;

  private HitFastPath(MethodPlan plan, OperationPlan read, LocalCache cache) {
    this.cache = cache;
    verifier = cache.store.verifier;
    method = plan.method;
    // Without sync, Spring answers a suspending function's hit with the bare value.
    adapter = plan.suspends && !plan.sync ? ResultAdapters.PLAIN : plan.adapter;
    lazy = plan.adapter.isLazy();
    loadsDirectly =
        !plan.adapter.isAsync()
            && !plan.suspends
            && !plan.sync
            && plan.extensions.tagger() == null
            && read.operation.getCacheNames().size() == 1
            && cache.store.options.refreshExecutor() == null
            && (read.unless == null || !read.unless.needsRoot());
    condition = read.condition == null ? null : read.condition.ofArguments;
    key = read.key == null ? null : read.key.ofArguments;
    generator = read.hasDefaultKeyGenerator() && !plan.suspends ? null : read.keyGenerator;
  }

  /** Returns null unless it is sure to do what the pipeline would. */
  static @Nullable HitFastPath of(MethodPlan plan) {
    if (plan.operations.size() != 1 || plan.evicts || plan.method.isVarArgs()) {
      return null;
    }
    OperationPlan read = plan.operations.get(0);
    List<Cache> caches = read.fixedCaches;
    boolean simple =
        read.is(CacheableOperation.class)
            && (read.condition == null || read.condition.ofArguments != null)
            && (read.key == null || read.key.ofArguments != null);
    // The pipeline refuses sync = true with several caches or an unless.
    if (!simple || caches == null || (plan.sync && (caches.size() > 1 || read.unless != null))) {
      return null;
    }
    LocalCache first = requireNonNull(CacheAccess.behind(caches.get(0)));
    if (plan.extensions.tagger() != null) {
      first.store.expectTags();
    }
    return new HitFastPath(plan, read, first);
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

  /** Returns what the method is to return, or {@link Engine#NO_HIT}. */
  @Nullable Object hit(@Nullable Object key) {
    Object value = key == null ? Engine.NO_HIT : valueIn(cache, key, lazy);
    return value == Engine.NO_HIT ? value : adapter.answer(value);
  }

  /**
   * Returns a value that needs nothing but to be returned, or {@link Engine#NO_HIT}.
   *
   * @param lazy whether it is for a publisher, which learns only when it is subscribed to whether
   *     it is part of a load. A guarded cache leaves that to the pipeline
   */
  static @Nullable Object valueIn(LocalCache cache, Object key, boolean lazy) {
    if (lazy && cache.store.local.isGuarded()) {
      return Engine.NO_HIT;
    }
    try {
      Object value = cache.hit(key);
      return lazy && cache.store.local.isGuarded() ? Engine.NO_HIT : value;
    } catch (RuntimeException forTheErrorHandler) {
      return Engine.NO_HIT;
    }
  }
}
