package dev.twoq.spring.internal.invocation;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CacheCaller;
import dev.twoq.spring.internal.cache.CacheRequest;
import dev.twoq.spring.internal.findings.MethodInspector;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.load.KeyChangedException;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.plan.Tagger;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LoadPurpose;
import dev.twoq.spring.internal.store.PendingRefreshes;
import dev.twoq.spring.internal.transaction.CallTransactions;
import dev.twoq.spring.internal.transaction.ChangeMode;
import dev.twoq.spring.internal.verify.Verifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.support.NoOpCache;

/** One call of an annotated method. */
public final class CacheInvocation implements Origin {
  public final CachedMethod method;
  public final MethodPlan plan;
  public final Object target;

  /** As the caller gave them. Later advice may give the method others. */
  public final @Nullable Object[] arguments;

  /** The load that this call is part of, if any. */
  public final @Nullable LoadContext enclosing = LoadContext.current();

  public final ChangeMode mode;

  /** Null unless the method puts or evicts. */
  private final @Nullable CallTransactions transactions;

  /** The entries that this call refreshes in the background, if that is what it is for. */
  public final @Nullable List<DueEntry> refreshing;

  /** Those whose refresh it is to start, and the arguments for that. */
  public List<DueEntry> due = List.of();

  public @Nullable Object[] refreshArguments;

  // What a refresh in the background has come to.
  public volatile boolean reachedEntries;
  public volatile boolean keyChanged;

  /** The method's value, once it has succeeded. Evictions follow even if a put then fails. */
  public @Nullable Cached<Object> outcome;

  /** Whether its hits are verified. It is null until that has been decided. */
  public @Nullable Boolean sampled;

  private final MethodInvocation invocation;

  /** The thread whose stack the invocation is on; null once the interceptor has returned. */
  private @Nullable Thread home;

  public CacheInvocation(
      CachedMethod method,
      MethodInvocation invocation,
      Object target,
      @Nullable List<DueEntry> refreshing) {
    this.method = method;
    this.invocation = invocation;
    this.target = target;
    this.refreshing = refreshing;
    plan = method.plan;
    arguments = invocation.getArguments();
    refreshArguments = arguments;
    home = refreshing == null ? Thread.currentThread() : null;
    mode =
        plan.puts || plan.evicts || plan.isAsync()
            ? ChangeMode.ofCall(plan.isAsync())
            : ChangeMode.IMMEDIATE;
    transactions = plan.puts || plan.evicts ? new CallTransactions(mode.origin()) : null;
  }

  /** Only for a method that puts or evicts. */
  public CallTransactions transactions() {
    return requireNonNull(transactions);
  }

  public CacheErrorHandler errors() {
    return method.errors.get();
  }

  /** Takes whether the cache is read and filled, or only written. */
  public CacheAccess accessTo(Cache cache, boolean fills, boolean stores) {
    Tagger tagger = stores ? plan.extensions.tagger() : null;
    if (tagger != null
        && !CacheAccess.isOurs(cache)
        && !(cache.getNativeCache() instanceof NoOpCache)) {
      throw tagger.refuse(cache);
    }
    CacheAccess access = CacheAccess.to(cache, fills, tagger != null, mode, method.tags).from(this);
    method.writes.noteUseOf(access.store());
    return access;
  }

  @Override
  public MethodInspector inspector() {
    return plan.inspector;
  }

  @Override
  public @Nullable Object[] arguments() {
    return arguments;
  }

  public boolean verifies(CacheAccess cache) {
    return verifies(cache.store());
  }

  /** Tells whether a hit in this cache is to be verified, as far as the cache's limit allows. */
  public boolean verifies(@Nullable CacheStore store) {
    Verifier verifier = store == null ? null : store.verifier;
    if (verifier == null
        || refreshing != null
        || !due.isEmpty()
        || !method.verifications.allowsMore()
        || !(invocation instanceof ProxyMethodInvocation)) {
      return false;
    }
    sampled = sampled == null ? verifier.samples() : sampled;
    return sampled;
  }

  /** Returns how this call looks a key up. */
  public CacheRequest.LookUp lookUp() {
    if (refreshing != null) {
      return CacheRequest.LookUp.REFRESH;
    }
    return method.refreshes.refreshesInBackground() && invocation instanceof ProxyMethodInvocation
        ? CacheRequest.LookUp.LOCAL_OR_DUE
        : CacheRequest.LookUp.LOCAL;
  }

  /**
   * Notes what a look-up has found of refreshes, and tells whether it leaves one to the background.
   */
  public boolean noteRefresh(CacheAccess access) {
    PendingPut opened = access.opened();
    if (opened != null && opened.purpose == LoadPurpose.REFRESH && refreshing == null) {
      method.refreshes.callerRefreshes();
    }
    PendingRefreshes.Ticket ticket = access.due();
    if (ticket != null) {
      CacheCaller.Served served = requireNonNull(access.served());
      due = due.isEmpty() ? new ArrayList<>() : due;
      due.add(new DueEntry(served.store(), served.id(), ticket));
    }
    return ticket != null;
  }

  /** Stops a refresh in the background that has come to other entries than its caller did. */
  public void checkRefreshes(Stream<CacheAccess> accesses) {
    Set<List<Object>> opened =
        accesses
            .map(CacheAccess::opened)
            .filter(Objects::nonNull)
            .map(put -> List.of(put.store, put.id()))
            .collect(Collectors.toSet());
    checkKeys(
        requireNonNull(refreshing).stream()
            .allMatch(
                entry ->
                    entry.ticket().isIntact()
                        && opened.contains(List.of(entry.store(), entry.id()))));
    reachedEntries = true;
  }

  public void checkKeys(boolean unchanged) {
    if (!unchanged) {
      keyChanged = true;
      throw new KeyChangedException();
    }
  }

  /**
   * Tells whether the code that runs now is away from the call: on another thread, or after it has
   * returned.
   */
  public boolean hasMoved() {
    return Thread.currentThread() != home;
  }

  public void returned() {
    home = null;
  }

  /** Returns the call that refreshes what is {@link #due}. */
  public CacheInvocation forRefresh() {
    return new CacheInvocation(method, copy(refreshArguments), target, due);
  }

  /**
   * Runs the rest of the method's advice and the method, once. What they throw comes in a {@link
   * ThrowableWrapper}.
   */
  public @Nullable Object proceed() {
    if (hasMoved()) {
      return proceedWith(arguments);
    }
    try {
      return invocation.proceed();
    } catch (Throwable failure) {
      throw new ThrowableWrapper(failure);
    }
  }

  /** The same, any number of times. */
  public @Nullable Object proceedWith(@Nullable Object[] given) {
    try {
      // AspectJ-style advice looks for the invocation on its thread.
      return ExposeInvocationInterceptor.INSTANCE.invoke(copy(given));
    } catch (Throwable failure) {
      throw new ThrowableWrapper(failure);
    }
  }

  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  private MethodInvocation copy(@Nullable Object[] given) {
    return invocation instanceof ProxyMethodInvocation own
        ? own.invocableClone(given.clone())
        : invocation;
  }
}
