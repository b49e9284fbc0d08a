package dev.twoq.spring.internal.invocation;

import static dev.twoq.spring.internal.expression.OperationExpression.NO_RESULT;
import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.expression.ArgumentExpression;
import dev.twoq.spring.internal.expression.ExpressionRoot;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.plan.OperationPlan;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultAdapters;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKeyGenerator;

/**
 * The way from a call's arguments to a hit, for a method on which nothing else can happen: it has
 * one {@code @Cacheable}, and the first of its caches is one of ours.
 */
public final class HitFastPath {
  private final MethodPlan plan;
  private final OperationPlan read;

  /** The first cache, if every call has the same. Otherwise a resolver is asked. */
  public final @Nullable LocalCache fixed;

  /** All the caches, if a miss needs no more than a {@code FastPathLoad}. Otherwise none. */
  public final List<LocalCache> direct;

  private final ResultAdapter adapter;
  private final boolean lazy;

  // Null if there is none, or it needs more than the arguments.
  private final @Nullable ArgumentExpression condition;
  private final @Nullable ArgumentExpression key;

  /** Null for Spring's default on an ordinary method, which has a static form. */
  private final @Nullable KeyGenerator generator;

  private HitFastPath(MethodPlan plan, OperationPlan read) {
    this.plan = plan;
    this.read = read;
    fixed = read.fixedCaches == null ? null : firstOf(read.fixedCaches);
    // Without sync, Spring answers a suspending function's hit with the bare value.
    adapter = plan.suspends && !plan.sync ? ResultAdapters.PLAIN : plan.adapter;
    lazy = plan.adapter.isLazy();
    direct = directCaches();
    condition = read.condition == null ? null : read.condition.ofArguments;
    key = read.key == null ? null : read.key.ofArguments;
    generator = read.hasDefaultKeyGenerator() && !plan.suspends ? null : read.keyGenerator;
  }

  private List<LocalCache> directCaches() {
    boolean async = plan.adapter.isAsync();
    if (fixed == null
        || plan.adapter.isLazy()
        || plan.suspends
        || (plan.sync && (async || plan.extensions.tagger() != null))
        || (read.unless != null && read.unless.needsRoot())) {
      return List.of();
    }
    List<LocalCache> all = new ArrayList<>();
    for (Cache each : requireNonNull(read.fixedCaches)) {
      LocalCache cache = CacheAccess.behind(each);
      // A refresh in one cache must miss in the others. A future that waits may change its thread.
      if (cache == null
          || cache.store.options.refreshExecutor() != null
          || (!all.isEmpty()
              && (cache.store.verifier != null
                  || all.get(all.size() - 1).store.local.engine.refreshes()))
          || (async && (cache.store.options.sync() || cache.store.secondLevel != null))) {
        return List.of();
      }
      all.add(cache);
    }
    return List.copyOf(all);
  }

  /** Returns null unless it is sure to do what the pipeline would. */
  static @Nullable HitFastPath of(MethodPlan plan) {
    if (plan.operations.size() != 1 || plan.evicts || plan.method.isVarArgs()) {
      return null;
    }
    OperationPlan read = plan.operations.get(0);
    boolean tags = plan.extensions.tagger() != null;
    // The pipeline refuses sync = true with an unless, and tags in another provider's cache.
    if (!read.is(CacheableOperation.class)
        || (plan.sync && read.unless != null)
        || (tags && read.fixedCaches == null)) {
      return null;
    }
    HitFastPath path = new HitFastPath(plan, read);
    if (tags && path.fixed != null) {
      path.fixed.store.expectTags();
      path.direct.forEach(cache -> cache.store.expectTags());
    }
    return path;
  }

  public List<Cache> caches(Object target, @Nullable Object[] arguments) {
    return read.caches(target, plan.method, arguments);
  }

  /**
   * Returns null if the call is for the pipeline, which refuses sync = true with several caches.
   */
  public @Nullable LocalCache firstOf(List<Cache> caches) {
    return plan.sync && caches.size() > 1 ? null : CacheAccess.behind(caches.get(0));
  }

  public boolean applies(List<Cache> caches, Object target, @Nullable Object[] arguments) {
    return condition != null
        ? condition.holds(arguments)
        : read.condition == null
            || read.condition.holds(root(caches, target, arguments), NO_RESULT);
  }

  private ExpressionRoot root(List<Cache> caches, Object target, @Nullable Object[] arguments) {
    return new ExpressionRoot(caches, plan.method, arguments, target, plan.targetClass);
  }

  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  public @Nullable Object key(List<Cache> caches, Object target, @Nullable Object[] arguments) {
    if (key != null) {
      return key.value(arguments);
    }
    if (read.key != null) {
      return read.key.value(root(caches, target, arguments), NO_RESULT);
    }
    return generator == null
        ? SimpleKeyGenerator.generateKey(arguments)
        : generator.generate(target, plan.method, arguments);
  }

  /** Returns what the method is to return, or {@link Engine#NO_HIT}. */
  public @Nullable Object hit(LocalCache cache, @Nullable Object key) {
    Object value = key == null ? Engine.NO_HIT : valueIn(cache, key, lazy);
    return value == Engine.NO_HIT ? value : adapter.answer(value);
  }

  /**
   * Returns a value that needs nothing but to be returned, or {@link Engine#NO_HIT}.
   *
   * @param lazy whether it is for a publisher, which learns only when it is subscribed to whether
   *     it is part of a load. A guarded cache leaves that to the pipeline
   */
  public static @Nullable Object valueIn(LocalCache cache, Object key, boolean lazy) {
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
