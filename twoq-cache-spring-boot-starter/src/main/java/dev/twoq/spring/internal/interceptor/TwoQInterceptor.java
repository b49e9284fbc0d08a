package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Link;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.aopalliance.intercept.MethodInvocation;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.AbstractFallbackCacheOperationSource;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/**
 * Serves the cache annotations in place of Spring's interceptor, which stays the bean that holds
 * the configuration. A {@link Shortcut} serves a simple method. Everything else goes through the
 * code that this class inherits, so the order of evictions, look-ups and puts is Spring's own.
 */
@SuppressWarnings("serial")
final class TwoQInterceptor extends CacheInterceptor {
  private static final Log SPRINGS_LOG = LogFactory.getLog(CacheInterceptor.class);

  private final CacheInterceptor configured;
  private final BeanFactory beans;
  private final TaggedManagers managers;
  private final Plans plans = new Plans(this::plan);

  /** Another kind of source may answer differently from call to call. */
  private final boolean annotationsAreFixed;

  private volatile boolean ready;

  TwoQInterceptor(CacheInterceptor configured, BeanFactory beans, TaggedManagers managers) {
    this.beans = beans;
    this.managers = managers;
    setBeanFactory(beans);
    this.configured = configured;
    annotationsAreFixed =
        configured.getCacheOperationSource() instanceof AbstractFallbackCacheOperationSource;
  }

  boolean replaces(CacheAspectSupport aspect) {
    return aspect == configured;
  }

  @Override
  public void afterSingletonsInstantiated() {
    configured.afterSingletonsInstantiated();
    super.afterSingletonsInstantiated();
    ready = true;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    Object target = invocation.getThis();
    if (!ready || target == null) {
      return configured.invoke(invocation);
    }
    Plan plan =
        annotationsAreFixed
            ? plans.of(invocation.getMethod(), target)
            : new Plans(this::plan).of(invocation.getMethod(), target);
    return plan.goesBeyondSpring
        ? serveOwn(plan, invocation, target)
        : serveSprings(plan, invocation, target);
  }

  private @Nullable Object serveOwn(Plan plan, MethodInvocation invocation, Object target)
      throws Throwable {
    Proceeding rest =
        plan.own.each() != null
            ? () -> EachCall.serve(plan, invocation, target, getErrorHandler())
            : plan.steps.isEmpty()
                ? invocation::proceed
                : () -> serveSprings(plan, invocation, target);
    OwnEvictions evictions = plan.own.evictions();
    return evictions == null
        ? rest.proceed()
        : evictions.around(
            rest, target, invocation.getArguments(), plan.isAsync(), getErrorHandler());
  }

  private @Nullable Object serveSprings(Plan plan, MethodInvocation invocation, Object target)
      throws Throwable {
    Shortcut shortcut = plan.shortcut;
    if (isTracing() || shortcut == null) {
      return serve(new Call(plan, invocation, target, null));
    }
    Object[] arguments = invocation.getArguments();
    if (!shortcut.applies(arguments)) {
      return invocation.proceed();
    }
    Object key = shortcut.key(target, arguments);
    Object hit = shortcut.hit(key);
    if (hit != Engine.NO_HIT) {
      return hit;
    }
    // A cache's wrapper may be what calls this method, and then its link is on the thread.
    return shortcut.miss == null || key == null || Link.isPresent()
        ? serveMiss(plan, invocation, target, key, null)
        : shortcut.miss.serve(this, plan, invocation, target, key);
  }

  @Nullable Object serveMiss(
      Plan plan,
      MethodInvocation invocation,
      Object target,
      @Nullable Object key,
      PlainMiss.@Nullable Begun begun)
      throws Throwable {
    Call call = new Call(plan, invocation, target, null);
    call.hasKey = true;
    call.key = key;
    call.begun = begun;
    return serve(call);
  }

  @Nullable Object serve(Call call) throws Throwable {
    Object result = null;
    // A cache's wrapper may be what calls this method.
    Link outer = Link.take();
    try {
      result =
          execute(
              call,
              call,
              call.invocation.getMethod(),
              call.begun == null ? call.invocation.getArguments() : call.begun.arguments());
      return result;
    } catch (CacheOperationInvoker.ThrowableWrapper failure) {
      throw failure.getOriginal();
    } finally {
      call.returned(result);
      Link.Due due = call.misses.due();
      if (due != null) {
        BackgroundRefresh.submit(this, call, due);
      }
      outer.putBack();
    }
  }

  /** Spring logs under the name of the interceptor's class, and users know only its own. */
  private boolean isTracing() {
    if (!SPRINGS_LOG.isTraceEnabled()) {
      return false;
    }
    if (logger != SPRINGS_LOG) {
      Field field = requireNonNull(ReflectionUtils.findField(CacheAspectSupport.class, "logger"));
      if (field.trySetAccessible()) {
        ReflectionUtils.setField(field, this, SPRINGS_LOG);
      }
    }
    return true;
  }

  private Plan plan(Method method, Class<?> targetClass) {
    List<Plan.Step> steps =
        operationsOf(method, targetClass).stream()
            .map(operation -> stepOf(operation, method, targetClass))
            .toList();
    return new Plan(method, targetClass, steps, ownAnnotations(method, targetClass));
  }

  /** Throws if the method cannot carry them. */
  OwnAnnotations ownAnnotations(Method method, Class<?> targetClass) {
    return OwnAnnotations.of(
        Site.allOn(method, targetClass, beans),
        operationsOf(method, targetClass),
        operation -> stepOf(operation, method, targetClass),
        managers);
  }

  private Collection<CacheOperation> operationsOf(Method method, Class<?> targetClass) {
    CacheOperationSource source = getCacheOperationSource();
    Collection<CacheOperation> operations =
        source == null ? null : source.getCacheOperations(method, targetClass);
    return operations == null ? List.of() : operations;
  }

  private Plan.Step stepOf(CacheOperation operation, Method method, Class<?> targetClass) {
    KeyGenerator keys =
        StringUtils.hasText(operation.getKeyGenerator())
            ? getBean(operation.getKeyGenerator(), KeyGenerator.class)
            : getKeyGenerator();
    CacheResolver resolver = resolverOf(operation);
    return new Plan.Step(
        operation,
        keys,
        resolver,
        new CacheOperationMetadata(operation, method, targetClass, keys, resolver));
  }

  private CacheResolver resolverOf(CacheOperation operation) {
    if (StringUtils.hasText(operation.getCacheResolver())) {
      return getBean(operation.getCacheResolver(), CacheResolver.class);
    }
    return StringUtils.hasText(operation.getCacheManager())
        ? new SimpleCacheResolver(getBean(operation.getCacheManager(), CacheManager.class))
        : requireNonNull(getCacheResolver());
  }

  @Override
  protected CacheOperationContext getOperationContext(
      CacheOperation operation, Method method, Object[] args, Object target, Class<?> targetClass) {
    Call call = (Call) target;
    Plan.Step step = call.plan.stepFor(operation);
    return new Context(
        step == null
            ? getCacheOperationMetadata(operation, method, targetClass)
            : (CacheOperationMetadata) step.metadata(),
        args,
        call);
  }

  @Override
  public @Nullable CacheOperationSource getCacheOperationSource() {
    return configured.getCacheOperationSource();
  }

  @Override
  public KeyGenerator getKeyGenerator() {
    return configured.getKeyGenerator();
  }

  @Override
  public @Nullable CacheResolver getCacheResolver() {
    return configured.getCacheResolver();
  }

  @Override
  public CacheErrorHandler getErrorHandler() {
    return new ViewlessErrorHandler(configured.getErrorHandler());
  }

  /** One annotation of one call. Its expressions still see the caches themselves. */
  private final class Context extends CacheOperationContext implements Call.Lookup {
    private final Call call;
    private final boolean reads;
    private final @Nullable CallTags tags;
    private @Nullable List<Cache> views;
    private @Nullable Object key;

    Context(CacheOperationMetadata metadata, Object[] args, Call call) {
      super(metadata, args, call.target);
      this.call = call;
      reads = getOperation().getClass() == CacheableOperation.class;
      if (reads) {
        call.lookups.add(this);
      }
      Tagger tagger = getOperation() instanceof CacheEvictOperation ? null : call.plan.own.tagger();
      tags = tagger == null ? null : tagger.forCall(call.target, args, null);
      for (Cache cache : super.getCaches()) {
        call.linked |= CacheView.isOurs(cache);
        if (tagger != null) {
          tagger.check(cache);
        }
      }
      if (tags != null && !reads) {
        call.taggedPuts.add(this::beginWrite);
      }
      if (call.plan.shape.isAsync()) {
        // The views take the caller's scope, and Spring may first ask on another thread.
        getCaches();
      }
    }

    private void beginWrite() {
      for (Cache cache : getCaches()) {
        if (cache instanceof CacheView view) {
          view.link.beginWrite();
        }
      }
    }

    /** By the time that Spring asks, it has made all of a call's contexts. */
    @Override
    protected Collection<? extends Cache> getCaches() {
      if (!call.linked) {
        return super.getCaches();
      }
      if (views == null) {
        boolean async = call.plan.isAsync();
        views = new ArrayList<>(super.getCaches().size());
        for (Cache cache : super.getCaches()) {
          views.add(
              reads
                  ? CacheView.forFills(cache, async || call.plan.suspends, call.misses, tags)
                  : CacheView.forWrites(cache, async, tags));
        }
        if (call.begun != null) {
          ((CacheView) views.get(0)).resume(call.begun.fill());
        }
      }
      return views;
    }

    /** A refresh in the background only reads: its caller has made the evictions. */
    @Override
    protected boolean isConditionPassing(@Nullable Object result) {
      if (reads && call.fillsItself()) {
        return false;
      }
      return call.hasKey || ((reads || call.refreshed == null) && super.isConditionPassing(result));
    }

    @Override
    protected @Nullable Object generateKey(@Nullable Object result) {
      key = call.hasKey ? call.key : super.generateKey(result);
      return key;
    }

    @Override
    protected @Nullable Object getGeneratedKey() {
      return key;
    }

    @Override
    protected boolean canPutToCache(@Nullable Object value) {
      return !(reads && call.run.isSettled()) && accepts(value);
    }

    private boolean accepts(@Nullable Object value) {
      boolean accepted = super.canPutToCache(value);
      if (!accepted && reads && call.linked) {
        getCaches().forEach(view -> ((CacheView) view).link.opened().forEach(Fill::reject));
      }
      return accepted;
    }

    @Override
    public void openUnasked() {
      if (isConditionPassing(null)) {
        Object known = key == null ? generateKey(null) : key;
        if (known != null) {
          getCaches().forEach(view -> ((CacheView) view).openIfUnasked(known));
        }
      }
    }

    @Override
    public void fill(@Nullable Object value) {
      Object known = key;
      if (known != null && accepts(value)) {
        getCaches().forEach(view -> doPut(view, known, value));
      }
    }
  }
}
