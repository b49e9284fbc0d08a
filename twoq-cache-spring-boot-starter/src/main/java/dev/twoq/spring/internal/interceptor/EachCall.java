package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Running;
import dev.twoq.spring.internal.cache.Futures;
import dev.twoq.spring.internal.cache.Link;
import dev.twoq.spring.internal.cache.LocalCache;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One call of a {@code @CacheableEach} method. It looks in the local caches at once, and leaves the
 * rest to an {@link EachLoad}.
 */
final class EachCall implements Sharing {
  final Plan plan;
  final EachPlan each;
  final Object target;
  final @Nullable Object[] arguments;
  final CacheErrorHandler errors;
  private final ProxyMethodInvocation invocation;
  private final List<@Nullable Object> elements;

  /** For each element its value, or its {@link EachMiss}. Elements with one key have the same. */
  private final @Nullable Object[] found;

  private final List<EachMiss> missing = new ArrayList<>();
  private final List<EachMiss> due = new ArrayList<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private final boolean inBackground;

  private EachCall(
      Plan plan,
      ProxyMethodInvocation invocation,
      Object target,
      List<@Nullable Object> elements,
      CacheErrorHandler errors,
      boolean inBackground) {
    this.plan = plan;
    this.invocation = invocation;
    this.target = target;
    this.elements = elements;
    this.errors = errors;
    this.inBackground = inBackground;
    each = requireNonNull(plan.own.each());
    arguments = invocation.getArguments();
    found = new Object[elements.size()];
  }

  static @Nullable Object serve(
      Plan plan, MethodInvocation invocation, Object target, CacheErrorHandler errors)
      throws Throwable {
    Collection<?> given =
        requireNonNull(plan.own.each()).keys.elements.in(invocation.getArguments());
    if (given == null) {
      // Only the method knows what null means.
      return invocation.proceed();
    }
    List<@Nullable Object> elements = new ArrayList<>(new LinkedHashSet<>(given));
    EachCall call =
        new EachCall(plan, (ProxyMethodInvocation) invocation, target, elements, errors, false);
    // A cache's wrapper may be what calls this method.
    Link outer = Link.take();
    try {
      call.lookUp(plan.refreshesInBackground ? Link.Mode.LOOK_UP_OR_DEFER : Link.Mode.LOOK_UP);
      return call.missing.isEmpty()
          ? plan.shape.answer(call.each.result.join(elements, call.found))
          : plan.shape.share(call);
    } catch (ThrowableWrapper failure) {
      throw failure.getOriginal();
    } finally {
      call.refreshWhatIsDue();
      outer.putBack();
    }
  }

  private void lookUp(Link.Mode mode) {
    Function<@Nullable Object, List<Cache>> resolver = each.keys.caches(target, arguments);
    Map<List<Object>, EachMiss> byKey = new HashMap<>();
    try {
      for (int i = 0; i < found.length; i++) {
        Object element = elements.get(i);
        Object key = each.keys.keyOf(target, arguments, element);
        List<Cache> caches = key == null ? List.of() : resolver.apply(element);
        LocalCache first = key == null || inBackground ? null : LocalCache.behind(caches.get(0));
        found[i] = key == null || first == null ? Engine.NO_HIT : hit(first, key);
        if (found[i] == Engine.NO_HIT) {
          found[i] =
              key == null
                  ? open(element, null, mode, caches)
                  : byKey.computeIfAbsent(
                      List.of(key, caches), own -> open(element, key, mode, caches));
        }
      }
    } catch (Throwable failure) {
      missing.forEach(miss -> miss.misses.abandon());
      throw failure;
    }
    if (missing.isEmpty()) {
      Arrays.setAll(found, i -> valueAt(i, Map.of()));
    }
  }

  private @Nullable Object hit(LocalCache cache, Object key) {
    if (plan.own.tagger() != null) {
      cache.expectTags();
    }
    try {
      return cache.hit(key);
    } catch (RuntimeException forTheErrorHandler) {
      return Engine.NO_HIT;
    }
  }

  private EachMiss open(
      @Nullable Object element, @Nullable Object key, Link.Mode mode, List<Cache> caches) {
    EachMiss miss = new EachMiss(element, key, mode);
    Tagger tagger = plan.own.tagger();
    if (tagger != null) {
      caches.forEach(tagger::check);
    }
    if (!miss.lookUp(
        caches,
        plan.shape.isAsync(),
        tagger == null ? null : tagger.forCall(target, arguments, element),
        errors)) {
      missing.add(miss);
    } else if (miss.misses.due() != null) {
      due.add(miss);
    }
    return miss;
  }

  @Override
  public @Nullable Object await() {
    return Futures.join(start(null, (result, load) -> CompletableFuture.completedFuture(result)));
  }

  /**
   * A publisher's second subscriber finds the misses ended or in use, so it loads the same elements
   * for itself alone.
   */
  @Override
  public CompletableFuture<@Nullable Object> start(@Nullable Running enclosing, Starter starter) {
    Map<EachMiss, EachMiss> spares = new LinkedHashMap<>();
    if (started.getAndSet(true)) {
      missing.forEach(
          miss -> spares.put(miss, new EachMiss(miss.element, null, Link.Mode.LOOK_UP)));
    }
    return new EachLoad(this, starter, !inBackground)
        .run(spares.isEmpty() ? missing : List.copyOf(spares.values()), enclosing)
        .<@Nullable Object>thenApply(
            done ->
                each.result.join(
                    elements,
                    IntStream.range(0, found.length).mapToObj(i -> valueAt(i, spares)).toArray()));
  }

  private @Nullable Object valueAt(int index, Map<EachMiss, EachMiss> spares) {
    return found[index] instanceof EachMiss miss
        ? spares.getOrDefault(miss, miss).value
        : found[index];
  }

  /** Runs the rest of the method's advice and the method, for only these elements. */
  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  @Nullable Object proceed(List<@Nullable Object> asked) {
    try {
      // AspectJ-style advice looks for the invocation on its thread.
      return ExposeInvocationInterceptor.INSTANCE.invoke(
          invocation.invocableClone(each.asking(arguments, asked)));
    } catch (Throwable failure) {
      throw new ThrowableWrapper(failure);
    }
  }

  /** Makes one call in the background for all the entries that were served although due. */
  private void refreshWhatIsDue() {
    if (due.isEmpty()) {
      return;
    }
    List<Link.Due> entries = due.stream().map(miss -> requireNonNull(miss.misses.due())).toList();
    List<@Nullable Object> own = new ArrayList<>();
    due.forEach(miss -> own.add(miss.element));
    EachCall again =
        new EachCall(
            plan, (ProxyMethodInvocation) invocation.invocableClone(), target, own, errors, true);
    BackgroundRefresh.submit(
        plan, entries.get(0), () -> again.refresh(entries), () -> again.reached(entries));
  }

  private @Nullable Object refresh(List<Link.Due> entries) {
    lookUp(Link.Mode.REFRESH_IN_BACKGROUND);
    if (!reached(entries)) {
      missing.forEach(miss -> miss.misses.abandon());
      return null;
    }
    return plan.shape.share(this);
  }

  private boolean reached(List<Link.Due> entries) {
    return missing.size() == entries.size()
        && IntStream.range(0, entries.size())
            .allMatch(
                i -> missing.get(i).misses.first(fill -> fill.refreshes(entries.get(i))) != null);
  }
}
