package dev.twoq.spring.internal.invocation;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.expression.ExpressionRoot;
import dev.twoq.spring.internal.expression.Immutables;
import dev.twoq.spring.internal.expression.OperationExpression;
import dev.twoq.spring.internal.plan.OperationPlan;
import dev.twoq.spring.internal.plan.ResolverContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheableOperation;

/** One of Spring's annotations in one call. Its condition and key are worked out once. */
public final class OperationCall {
  public final OperationPlan plan;
  public final List<Cache> resolved;
  public final List<CacheAccess> caches;

  private final CacheInvocation call;
  private final @Nullable Object[] arguments;
  private @Nullable Boolean passes;
  private @Nullable Object key;
  private int keyHash;

  /** Takes its caches, if they have been resolved already. */
  public OperationCall(CacheInvocation call, OperationPlan plan, @Nullable List<Cache> known) {
    this.call = call;
    this.plan = plan;
    arguments = ResolverContext.spread(call.plan.method, call.arguments);
    resolved = known != null ? known : resolve();
    boolean fills = plan.is(CacheableOperation.class);
    boolean stores = !plan.is(CacheEvictOperation.class);
    caches = new ArrayList<>(resolved.size());
    for (int i = 0; i < resolved.size(); i++) {
      caches.add(call.accessTo(resolved.get(i), fills, stores));
    }
  }

  private List<Cache> resolve() {
    return plan.caches(call.target, call.plan.method, arguments);
  }

  private ExpressionRoot root() {
    return new ExpressionRoot(
        resolved, call.plan.method, arguments, call.target, call.plan.targetClass);
  }

  /** Takes over what the fast path has worked out. */
  public void assume(boolean condition, @Nullable Object known) {
    passes = condition;
    key = condition ? checked(known) : null;
  }

  /** Forgets what has been worked out from a result, since a publisher may give another. */
  public void forgetResult() {
    if (plan.condition != null && plan.condition.mayReadResult()) {
      passes = null;
    }
    if (plan.key != null && plan.key.mayReadResult()) {
      key = null;
    }
  }

  /** Evaluates the condition, and logs if it fails. */
  public boolean applies(@Nullable Object result) {
    if (!passes(result)) {
      CacheTrace.conditionFailed(call.plan.method, plan.operation);
      return false;
    }
    return true;
  }

  public boolean passes(@Nullable Object result) {
    if (passes == null) {
      passes = plan.condition == null || plan.condition.holds(root(), result);
    }
    return passes;
  }

  /** Tells whether a put may apply, before there is a result. */
  public boolean mayApply() {
    try {
      return passes(OperationExpression.RESULT_PENDING);
    } catch (OperationExpression.ResultNeededException undecided) {
      return true;
    }
  }

  public boolean accepts(@Nullable Object value) {
    return plan.unless == null || !plan.unless.holds(root(), value);
  }

  public Object key(@Nullable Object result) {
    if (key == null) {
      key = checked(evaluateKey(result));
      CacheTrace.keyComputed(key, plan.operation);
    }
    return key;
  }

  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  private @Nullable Object evaluateKey(@Nullable Object result) {
    return plan.key != null
        ? plan.key.value(root(), result)
        : plan.keyGenerator.generate(call.target, call.plan.method, arguments);
  }

  private Object checked(@Nullable Object made) {
    if (made == null) {
      throw new IllegalArgumentException(
          "Null key returned for cache operation ["
              + plan.operation
              + "]. If you are using named parameters, ensure that the compiler uses the '-parameters' flag.");
    }
    return made;
  }

  /**
   * Tells whether the method gives this key's value on any thread and at any time, because the key
   * depends only on arguments that cannot change. If not, it notes what {@link #keyIsUnchanged}
   * needs.
   */
  public boolean hasStableKey() {
    if (key == null) {
      return true;
    }
    keyHash = key.hashCode();
    int count = arguments.length - (call.plan.suspends ? 1 : 0);
    boolean fromConstants =
        plan.key == null
            ? plan.hasDefaultKeyGenerator()
                && Arrays.stream(arguments, 0, count).allMatch(Immutables::isImmutable)
            : plan.key.ofArguments != null && plan.key.ofArguments.readsOnlyImmutables(arguments);
    return fromConstants
        && plan.resolvesByName()
        && caches.stream().allMatch(CacheAccess::keepsKeys);
  }

  /** Works out the key and the caches again, and tells whether they are the same. */
  public boolean keyIsUnchanged() {
    return key == null
        || (sameKey()
            && (plan.fixedCaches != null || CacheAccess.areTheSame(caches, resolve()))
            && caches.stream().allMatch(CacheAccess::reachesSameEntry));
  }

  /** The same as far as that can be told on any thread. */
  public boolean argumentsAreUnchanged() {
    boolean readsOnlyArguments =
        plan.key == null ? plan.hasDefaultKeyGenerator() : plan.key.ofArguments != null;
    return key == null || !readsOnlyArguments || sameKey();
  }

  private boolean sameKey() {
    Object again = evaluateKey(OperationExpression.NO_RESULT);
    return again != null && again.hashCode() == keyHash && again.equals(key);
  }
}
