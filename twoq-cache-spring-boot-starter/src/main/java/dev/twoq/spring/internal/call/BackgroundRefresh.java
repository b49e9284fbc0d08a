package dev.twoq.spring.internal.call;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.invocation.DueEntry;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.support.Failures;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.tracing.CallerContext;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Makes a call again on a cache's {@code refresh-executor}, after its caller got the old value. */
final class BackgroundRefresh implements Runnable {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final CacheInvocation call;
  private final List<DueEntry> entries;
  private final Function<CacheInvocation, @Nullable Object> pipeline;
  private final CallerContext context = CallerContext.capture();

  private BackgroundRefresh(
      CacheInvocation caller, Function<CacheInvocation, @Nullable Object> pipeline) {
    this.pipeline = pipeline;
    entries = caller.due;
    // The refresh is no part of the load that its caller may be in.
    call = LoadContext.within(null, caller::forRefresh);
  }

  /** If the task is rejected or fails, a later caller finds the entries due again. */
  static void submit(CacheInvocation caller, Function<CacheInvocation, @Nullable Object> pipeline) {
    BackgroundRefresh refresh = new BackgroundRefresh(caller, pipeline);
    try {
      requireNonNull(caller.due.get(0).store().options.refreshExecutor()).execute(refresh);
    } catch (RuntimeException rejected) {
      refresh.release("was not started", rejected);
    }
  }

  @Override
  public void run() {
    context.run(this::refresh);
  }

  /**
   * The key is worked out anew, from the caller's thread-locals. A publisher must find the same
   * values in its context, or it could load what belongs to another key.
   */
  private void refresh() {
    try {
      Object result = LoadContext.within(null, () -> pipeline.apply(call));
      var unused =
          ResultAdapters.ofResult(result)
              .subscribingWith(context.values())
              .toFuture(result, null)
              .whenComplete((value, failure) -> ended(failure));
    } catch (Throwable failure) {
      ended(failure);
    }
  }

  private void ended(@Nullable Throwable failure) {
    if (call.keyChanged) {
      call.method.refreshes.stopRefreshingInBackground(entries.get(0).store().local.name);
    }
    call.method.refreshes.backgroundRefreshEnded(call.reachedEntries);
    release("failed", failure);
  }

  /** The failure's message may quote a key. */
  private void release(String what, @Nullable Throwable failure) {
    entries.forEach(entry -> entry.ticket().release());
    if (failure != null && log.isDebugEnabled()) {
      String cache = CacheNames.printable(entries.get(0).store().local.name);
      log.debug(
          "A refresh of cache '"
              + cache
              + "' "
              + what
              + ": "
              + Failures.original(Futures.unwrap(failure)).getClass().getName());
    }
  }
}
