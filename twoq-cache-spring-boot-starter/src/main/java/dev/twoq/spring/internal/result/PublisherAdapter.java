package dev.twoq.spring.internal.result;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.tracing.ObservedLoad;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.MethodParameter;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * A result that is a publisher, or that Spring can turn into one. Loaded only with Reactor.
 *
 * @param subscriber the context in which {@link #toFuture} subscribes
 */
record PublisherAdapter(ReactiveAdapter adapter, ContextView subscriber) implements ResultAdapter {
  /**
   * Advice sees a suspending function as one that returns a {@code Mono}, or for a flow a {@code
   * Flux}.
   */
  static ResultAdapter ofSuspending(Method method) {
    String result = new MethodParameter(method, -1).getParameterType().getName();
    return requireNonNull(
        of(result.equals("kotlinx.coroutines.flow.Flow") ? Flux.class : Mono.class));
  }

  static @Nullable ResultAdapter of(Class<?> type) {
    ReactiveAdapter adapter = ReactiveAdapterRegistry.getSharedInstance().getAdapter(type);
    return adapter == null ? null : new PublisherAdapter(adapter, Context.empty());
  }

  @Override
  public boolean isAsync() {
    return true;
  }

  @Override
  public boolean isLazy() {
    return adapter.getDescriptor().isDeferred();
  }

  @Override
  public boolean isMultiValue() {
    return adapter.isMultiValue();
  }

  @Override
  public Object answer(@Nullable Object value) {
    return adapter.fromPublisher(publisherOf(value));
  }

  private Publisher<Object> publisherOf(@Nullable Object value) {
    if (!isMultiValue()) {
      return Mono.justOrEmpty(value);
    }
    return value instanceof Iterable<?> all
        ? Flux.fromIterable(all)
        : Mono.justOrEmpty(value).flux();
  }

  @Override
  public Object fromFuture(CompletableFuture<?> value) {
    Mono<?> whole = Mono.fromFuture(value);
    return adapter.fromPublisher(isMultiValue() ? whole.flatMapMany(this::publisherOf) : whole);
  }

  @Override
  public CompletableFuture<?> toFuture(@Nullable Object result, @Nullable LoadContext context) {
    Publisher<Object> source = within(context, adapter.toPublisher(result));
    Mono<?> whole = isMultiValue() ? Flux.from(source).collectList() : Mono.from(source);
    return whole.contextWrite(subscriber).toFuture();
  }

  @Override
  public ResultAdapter subscribingWith(Map<Object, Object> context) {
    return new PublisherAdapter(adapter, Context.of(context));
  }

  @Override
  public Object defer(BiFunction<@Nullable LoadContext, ResultAdapter, @Nullable Object> result) {
    return perSubscriber(
        (enclosing, context) ->
            adapter.toPublisher(result.apply(enclosing, new PublisherAdapter(adapter, context))));
  }

  private Object perSubscriber(
      BiFunction<@Nullable LoadContext, ContextView, Publisher<Object>> source) {
    Function<ContextView, Publisher<Object>> made =
        context -> source.apply(enclosingLoad(context), context);
    return adapter.fromPublisher(
        isMultiValue()
            ? Flux.deferContextual(made)
            : Mono.deferContextual(context -> mono(made.apply(context))));
  }

  private static Mono<Object> mono(Publisher<Object> source) {
    return Mono.from(source);
  }

  /**
   * A load that blocks on a publisher is on the thread. One that has returned it is in the context.
   */
  private static @Nullable LoadContext enclosingLoad(ContextView context) {
    LoadContext returned =
        LoadContext.running(context.<LoadContext>getOrEmpty(LoadContext.class).orElse(null));
    return returned != null ? returned : LoadContext.current();
  }

  /**
   * Shows a load to the cached calls that the source makes: those that return publishers, and those
   * on the subscribing thread.
   */
  private Publisher<Object> within(@Nullable LoadContext load, Publisher<Object> source) {
    if (load == null) {
      return source;
    }
    Publisher<Object> entering =
        downstream ->
            LoadContext.within(
                load,
                () -> {
                  source.subscribe(downstream);
                  return true;
                });
    return isMultiValue()
        ? Flux.from(entering).contextWrite(context -> enter(load, context))
        : Mono.fromDirect(entering).contextWrite(context -> enter(load, context));
  }

  /** Returns the source's context. The load's observation takes the place of its parent there. */
  private static Context enter(LoadContext load, Context subscribers) {
    ObservedLoad observed =
        load.observe(subscribers.getOrEmpty(ObservedLoad.CONTEXT_KEY).orElse(null));
    Context own = subscribers.put(LoadContext.class, load);
    return observed == null ? own : own.put(ObservedLoad.CONTEXT_KEY, observed.observation());
  }

  @Override
  public <T extends @Nullable Object> Object after(
      CompletableFuture<T> first, Function<T, @Nullable Object> result) {
    Mono<Publisher<Object>> next =
        Mono.fromFuture(first)
            .then(Mono.fromSupplier(() -> adapter.toPublisher(result.apply(first.join()))));
    return adapter.fromPublisher(
        isMultiValue() ? next.flatMapMany(source -> source) : next.flatMap(PublisherAdapter::mono));
  }

  @Override
  public Object observe(
      @Nullable Object result,
      ResultListener.Use use,
      Function<@Nullable LoadContext, ResultListener> listeners) {
    Publisher<Object> source = adapter.toPublisher(result);
    return perSubscriber(
        (enclosing, context) -> {
          ResultListener listener = listeners.apply(enclosing);
          Publisher<Object> own = within(listener.context(), source);
          return isMultiValue()
              ? observeMany(Flux.from(own), use, listener, context)
              : observeOne(mono(own), listener);
        });
  }

  @Override
  public Object recover(
      @Nullable Object result, Function<RuntimeException, @Nullable Object> handler) {
    Publisher<Object> source = adapter.toPublisher(result);
    Function<RuntimeException, Publisher<Object>> instead =
        failure -> adapter.toPublisher(handler.apply(failure));
    return adapter.fromPublisher(
        isMultiValue()
            ? Flux.from(source).onErrorResume(RuntimeException.class, instead)
            : mono(source)
                .onErrorResume(RuntimeException.class, failure -> mono(instead.apply(failure))));
  }

  private Mono<Object> observeOne(Mono<Object> source, ResultListener listener) {
    AtomicBoolean ended = new AtomicBoolean();
    return source
        .doOnSuccess(value -> once(ended, () -> listener.succeeded(value)))
        .onErrorResume(failure -> mono(staleOrError(ended, listener, failure, true)))
        .doOnCancel(() -> once(ended, listener::cancelled));
  }

  private Flux<Object> observeMany(
      Flux<Object> source, ResultListener.Use use, ResultListener listener, ContextView context) {
    AtomicBoolean ended = new AtomicBoolean();
    List<Object> elements = new ArrayList<>();
    Flux<Object> observed =
        source
            .doOnNext(
                element -> {
                  if (use != ResultListener.Use.NONE) {
                    elements.add(element);
                  }
                })
            .doOnComplete(() -> once(ended, () -> listener.succeeded(elements)))
            // A stale list cannot follow part of a fresh one.
            .onErrorResume(failure -> staleOrError(ended, listener, failure, elements.isEmpty()));
    if (listener.copiesElements()) {
      // The elements and the end, which may be a failure, are held back until the listener has
      // heard.
      observed = observed.materialize().collectList().flatMapIterable(all -> all).dematerialize();
    }
    // As in Spring, elements that are to be cached are all collected, even if the subscriber
    // leaves.
    return use == ResultListener.Use.FILL || use == ResultListener.Use.PUT
        ? observed.contextWrite(context).cache()
        : observed.doOnCancel(() -> once(ended, listener::cancelled));
  }

  private static void once(AtomicBoolean ended, Runnable report) {
    if (!ended.getAndSet(true)) {
      report.run();
    }
  }

  private Publisher<Object> staleOrError(
      AtomicBoolean ended, ResultListener listener, Throwable failure, boolean replaceable) {
    Cached<Object> stale = ended.getAndSet(true) ? null : listener.failed(failure, replaceable);
    return stale == null ? Mono.error(failure) : publisherOf(stale.value());
  }
}
