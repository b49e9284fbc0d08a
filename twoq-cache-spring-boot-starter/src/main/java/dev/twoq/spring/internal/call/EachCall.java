package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.HitFastPath;
import dev.twoq.spring.internal.invocation.NestedSubscriptions;
import dev.twoq.spring.internal.invocation.ResultTags;
import dev.twoq.spring.internal.load.BlockingLoadDriver;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadCoordinator;
import dev.twoq.spring.internal.load.LoadRules;
import dev.twoq.spring.internal.plan.EachPlan;
import dev.twoq.spring.internal.plan.EachResult;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.PutDetails;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.verification.EachVerification;
import dev.twoq.spring.internal.verification.Verification;
import dev.twoq.spring.internal.verification.VerifiedHit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * One call of a {@code @CacheableEach} method. It looks each element up, and loads the missing ones
 * together.
 */
final class EachCall extends MethodLoad {
  private final EachPlan each;
  private final List<@Nullable Object> elements;

  /** For each element its value, its {@link CallMiss}, or the element with the same key. */
  private final @Nullable Object[] found;

  private final List<CallMiss> missing = new ArrayList<>();

  /**
   * The element and the key of each miss. The key is null for an element that fails the condition.
   */
  private final List<Missing> keys = new ArrayList<>();

  private final List<CacheAccess> hits = new ArrayList<>();
  private final List<@Nullable Object> due = new ArrayList<>();

  /** The hits to verify, by their elements' places. */
  private final Map<Integer, CacheAccess> sampled = new LinkedHashMap<>();

  private record SameAs(int index) {}

  private record Missing(@Nullable Object element, @Nullable Object key, int keyHash) {}

  private EachCall(CacheInvocation call, EachPlan each, Collection<?> given) {
    super(call);
    this.each = each;
    elements = new ArrayList<>(new LinkedHashSet<>(given));
    found = new Object[elements.size()];
  }

  static @Nullable Object serve(CacheInvocation call, EachPlan each) {
    Collection<?> given = each.keys.elements.in(call.arguments);
    // Only the method knows what null means.
    return given == null ? call.proceed() : new EachCall(call, each, given).serve();
  }

  private @Nullable Object serve() {
    lookUp();
    if (!due.isEmpty()) {
      call.refreshArguments = each.asking(call.arguments, due);
    }
    checkRefresh(missing);
    Object result = answerOrLoad();
    return NestedSubscriptions.anyGuarded(hits) || !sampled.isEmpty()
        ? NestedSubscriptions.inContext(call, hits, result)
        : result;
  }

  /**
   * An asynchronous call that has misses is not verified, since its load would then start away from
   * its caller.
   */
  private @Nullable Object answerOrLoad() {
    CacheStore store = sampled.isEmpty() ? null : sampled.values().iterator().next().store();
    if (store == null
        || !due.isEmpty()
        || (!missing.isEmpty() && call.plan.adapter.isAsync())
        || !requireNonNull(store.verifier).admit()) {
      return missing.isEmpty() ? call.plan.adapter.answer(join(missing)) : load();
    }
    List<VerifiedHit> verified =
        sampled.entrySet().stream()
            .filter(hit -> hit.getValue().store() == store)
            .map(
                hit ->
                    new VerifiedHit(
                        call,
                        requireNonNull(hit.getValue().served()),
                        hit.getKey(),
                        hit.getValue().isDeferred()))
            .toList();
    return new Verification(call, verified, new EachVerification(call, each, elements))
        .run(
            () -> {
              verified.forEach(hit -> found[hit.index] = hit.answer());
              return missing.isEmpty() ? join(missing) : load();
            });
  }

  private void lookUp() {
    Function<@Nullable Object, List<Cache>> resolver =
        each.keys.caches(call.target, call.arguments);
    Map<Object, Integer> byKey = new HashMap<>();
    for (int i = 0; i < found.length; i++) {
      Object element = elements.get(i);
      Object key = each.keys.keyOf(call.target, call.arguments, element);
      if (key == null) {
        found[i] =
            addMiss(new CallMiss(List.of(), missing.size(), call.method.errors), element, null);
        continue;
      }
      List<Cache> caches = resolver.apply(element);
      // After a miss more are likely, and the full look-up serves a hit too.
      found[i] =
          i > 0 && found[i - 1] instanceof CallMiss ? Engine.NO_HIT : quickHit(caches.get(0), key);
      if (found[i] == Engine.NO_HIT) {
        // No two elements are equal.
        Integer first =
            each.keys.elementIsKey() && key == element
                ? null
                : byKey.putIfAbsent(each.keys.sharesCaches() ? key : List.of(key, caches), i);
        found[i] = first == null ? lookUp(i, key, caches) : new SameAs(first);
      }
    }
  }

  private @Nullable Object quickHit(Cache cache, Object key) {
    LocalCache local = call.refreshing == null ? CacheAccess.behind(cache) : null;
    if (local == null || call.verifies(local.store)) {
      return Engine.NO_HIT;
    }
    if (call.plan.extensions.tagger() != null) {
      local.store.expectTags();
    }
    return HitFastPath.valueIn(local, key, call.plan.adapter.isLazy());
  }

  /** Returns the value or the miss. */
  private @Nullable Object lookUp(int index, Object key, List<Cache> caches) {
    Object element = elements.get(index);
    CallMiss miss =
        new CallMiss(
            caches.size() == 1
                ? List.of(call.accessTo(caches.get(0), true, true))
                : caches.stream().map(cache -> call.accessTo(cache, true, true)).toList(),
            missing.size(),
            call.method.errors);
    for (int i = 0; i < miss.caches.size(); i++) {
      CacheAccess cache = miss.caches.get(i);
      Cache.ValueWrapper hit = miss.get(cache, key, call.lookUp());
      if (call.noteRefresh(cache)) {
        due.add(element);
      }
      if (hit != null) {
        hits.add(cache);
        if (sampled.size() < EachVerification.MAX_ELEMENTS
            && cache.served() != null
            && call.verifies(cache)) {
          sampled.put(index, cache);
        }
        return hit.get();
      }
    }
    return addMiss(miss, element, key);
  }

  private CallMiss addMiss(CallMiss miss, @Nullable Object element, @Nullable Object key) {
    if (call.plan.extensions.tagger() != null) {
      miss.tagsWithoutValue = () -> ResultTags.withoutValue(call, element);
    }
    missing.add(miss);
    keys.add(new Missing(element, key, Objects.hashCode(key)));
    return miss;
  }

  private @Nullable Object load() {
    LoadRules rules = rules(each.sync, true);
    if (rules.async()) {
      return startAsync(
          missing, rules, (load, own, adapter) -> runDetached(load, adapter, () -> join(own)));
    }
    try {
      BlockingLoadDriver.run(
          new LoadCoordinator<>(missing, rules, call.enclosing), asSource(ResultAdapters.PLAIN));
    } catch (LoadException failure) {
      throw Failures.asThrown(failure);
    }
    return join(missing);
  }

  private Object join(List<CallMiss> loaded) {
    @Nullable Object[] values = new Object[found.length];
    for (int i = 0; i < values.length; i++) {
      Object own = found[i] instanceof SameAs first ? values[first.index] : found[i];
      values[i] = own instanceof CallMiss miss ? loaded.get(miss.index).value : own;
    }
    return each.result.join(elements, values);
  }

  private List<@Nullable Object> elementsOf(List<CallMiss> batch) {
    List<@Nullable Object> asked = new ArrayList<>(batch.size());
    batch.forEach(miss -> asked.add(keys.get(miss.index).element));
    return asked;
  }

  @Override
  @Nullable Object invoke(List<CallMiss> batch) {
    return call.proceedWith(each.asking(call.arguments, elementsOf(batch)));
  }

  @Override
  Consumer<CallMiss> split(List<CallMiss> batch, @Nullable Object value, LoadContext context) {
    EachResult.Parts parts =
        each.result.split(
            call.target, call.arguments, elementsOf(requireNonNullElse(calledFor, batch)), value);
    return miss -> {
      Missing own = keys.get(miss.index);
      miss.value = parts.values().get(own.element);
      ResultTags tags = ResultTags.of(call, context, own.element, miss.value);
      boolean absent =
          miss.value == null
              && !parts.values().containsKey(own.element)
              && !(each.cachesAbsent && parts.exact());
      Object key = own.key;
      if (key == null
          || absent
          || each.rejects(call.target, call.arguments, own.element, miss.value)) {
        miss.caches.forEach(cache -> cache.reject(absent && parts.exact(), true));
      } else {
        for (int i = 0; i < miss.caches.size(); i++) {
          tags.put(call, miss.caches.get(i), key, miss.value, PutDetails.NONE);
        }
      }
    };
  }

  @Override
  boolean keysAreStable(List<CallMiss> misses) {
    return misses.stream()
        .allMatch(
            miss ->
                each.keys.isStable(call.arguments, keys.get(miss.index).element)
                    && miss.caches.stream().allMatch(CacheAccess::keepsKeys));
  }

  @Override
  boolean keysAreUnchanged(List<CallMiss> batch) {
    Function<@Nullable Object, List<Cache>> resolver =
        each.keys.caches(call.target, call.arguments);
    return batch.stream()
        .filter(miss -> !miss.caches.isEmpty())
        .allMatch(
            miss ->
                sameKey(miss)
                    && CacheAccess.areTheSame(
                        miss.caches, resolver.apply(keys.get(miss.index).element))
                    && miss.caches.stream().allMatch(CacheAccess::reachesSameEntry));
  }

  @Override
  boolean argumentsAreUnchanged(List<CallMiss> batch) {
    return !each.keys.readsOnlyArguments() || batch.stream().allMatch(this::sameKey);
  }

  private boolean sameKey(CallMiss miss) {
    Missing own = keys.get(miss.index);
    Object again = each.keys.keyOf(call.target, call.arguments, own.element);
    return Objects.hashCode(again) == own.keyHash && Objects.equals(again, own.key);
  }
}
