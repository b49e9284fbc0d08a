package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.CacheNames;
import dev.twoq.spring.internal.cache.Link;
import java.util.function.BooleanSupplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;

/** Makes a call again on a cache's {@code refresh-executor}, after its caller got the old value. */
final class BackgroundRefresh {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private BackgroundRefresh() {}

  /** If the task is rejected or fails, a later caller finds the entry due again. */
  static void submit(TwoQInterceptor interceptor, Call call, Link.Due due) {
    Call again =
        new Call(
            call.plan,
            ((ProxyMethodInvocation) call.invocation).invocableClone(),
            call.target,
            due);
    submit(
        call.plan,
        due,
        () -> interceptor.serve(again),
        () -> again.misses.first(fill -> true) != null);
  }

  /** Takes the call, and what tells afterwards whether it got as far as its entries. */
  static void submit(Plan plan, Link.Due due, Proceeding call, BooleanSupplier arrived) {
    try {
      due.executor().execute(() -> run(plan, due, call, arrived));
    } catch (RuntimeException rejected) {
      logFailure("was not started", due, rejected);
    }
  }

  private static void run(Plan plan, Link.Due due, Proceeding call, BooleanSupplier arrived) {
    try {
      drain(call.proceed());
    } catch (Throwable failure) {
      logFailure("failed", due, failure);
    }
    if (!arrived.getAsBoolean()) {
      giveUp(plan, due);
    }
  }

  private static void drain(@Nullable Object result) {
    Reactive reactive = Shape.REACTIVE && result != null ? Reactive.of(result.getClass()) : null;
    if (reactive != null && result != null) {
      reactive.drain(result);
    }
  }

  /**
   * Stops a call that has come to another key than its caller did. Then the key depends on the
   * thread, as a tenant's may, or the arguments have changed since; so may the result.
   */
  static void checkSameEntry(Call call, Link.Due due) {
    if (call.misses.first(fill -> fill.refreshes(due)) == null) {
      giveUp(call.plan, due);
      throw new IllegalStateException("The key is another in the background");
    }
  }

  private static void giveUp(Plan plan, Link.Due due) {
    if (plan.refreshesInBackground) {
      plan.refreshesInBackground = false;
      log.warn(
          plan.method
              + " does not come to the same entry of cache '"
              + CacheNames.printable(due.cache().getName())
              + "' on its refresh-executor, so from now on one of its callers refreshes it. If the"
              + " key depends on the caller's thread, give the executor a TaskDecorator that passes"
              + " that on");
    }
  }

  /** The failure's message may quote a key. */
  private static void logFailure(String what, Link.Due due, Throwable failure) {
    if (log.isDebugEnabled()) {
      log.debug(
          "A refresh of cache '"
              + CacheNames.printable(due.cache().getName())
              + "' "
              + what
              + ": "
              + failure.getClass().getName());
    }
  }
}
