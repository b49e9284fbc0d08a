package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.plan.Tagger;
import dev.twoq.spring.internal.store.PutDetails;
import dev.twoq.spring.internal.tags.TagNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tags of one result: its own and those that it has inherited. They are worked out before a
 * cache's wrapper can change the value.
 *
 * @param refusal why the result cannot have its own tags, and so must not be stored
 */
public record ResultTags(List<String> names, @Nullable RuntimeException refusal) {
  public static final ResultTags NONE = new ResultTags(List.of(), null);

  /**
   * Also gives the result's own tags to the loads that it is part of, whether or not it is stored.
   */
  public static ResultTags of(
      CacheInvocation call,
      @Nullable LoadContext context,
      @Nullable Object element,
      @Nullable Object value) {
    return of(call.plan, call.target, call.arguments, context, element, value);
  }

  public static ResultTags of(
      MethodPlan plan,
      Object target,
      @Nullable Object[] arguments,
      @Nullable LoadContext context,
      @Nullable Object element,
      @Nullable Object value) {
    Tagger tagger = plan.extensions.tagger();
    List<String> own = List.of();
    RuntimeException refusal = null;
    try {
      own = tagger == null ? own : tagger.tagsOf(target, arguments, element, value);
    } catch (RuntimeException refused) {
      own = List.of(TagNames.ANY);
      refusal = refused;
    }
    if (context != null) {
      context.passUp(own);
      own = context.tagsWith(own);
    }
    return own.isEmpty() ? NONE : new ResultTags(own, refusal);
  }

  /** Returns the tags that do not depend on the result. */
  public static List<String> withoutValue(CacheInvocation call, @Nullable Object element) {
    return of(call, null, element, null).names;
  }

  public List<String> namesOrThrow() {
    if (refusal != null) {
      throw refusal;
    }
    return names;
  }

  /** Ends a miss with the result, or rejects that and throws if it cannot have its tags. */
  public void complete(PendingPut put, @Nullable Object value) {
    if (refusal != null) {
      put.reject();
      throw refusal;
    }
    put.completeOrThrow(value, names);
  }

  /** Puts the result. If it cannot have its tags, neither it nor the key's old value stays. */
  public void put(
      CacheInvocation call,
      CacheAccess cache,
      Object key,
      @Nullable Object value,
      PutDetails details) {
    try {
      if (refusal != null && cache.isOurs()) {
        if (!cache.reject()) {
          cache.evict(key, false);
        }
        throw refusal;
      }
      cache.put(key, value, details.withTags(names));
    } catch (RuntimeException failure) {
      call.errors().handleCachePutError(failure, cache.resolved, key, value);
    }
  }
}
