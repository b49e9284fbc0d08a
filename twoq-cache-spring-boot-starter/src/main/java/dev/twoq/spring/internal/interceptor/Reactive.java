package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.seam.Running;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.KotlinDetector;
import org.springframework.core.MethodParameter;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** A publisher of one value or of many, which are cached as a list. Loaded only with Reactor. */
record Reactive(ReactiveAdapter adapter) implements Shape {

  /** Advice sees a suspending function as one that returns a {@code Mono}, or for a flow a Flux. */
  static @Nullable Reactive shapeOf(Method method) {
    if (!KotlinDetector.isSuspendingFunction(method)) {
      return of(method.getReturnType());
    }
    String result = new MethodParameter(method, -1).getParameterType().getName();
    return of(result.equals("kotlinx.coroutines.flow.Flow") ? Flux.class : Mono.class);
  }

  static @Nullable Reactive of(Class<?> type) {
    ReactiveAdapter adapter = ReactiveAdapterRegistry.getSharedInstance().getAdapter(type);
    return adapter == null ? null : new Reactive(adapter);
  }

  @Override
  public boolean isAsync() {
    return true;
  }

  @Override
  public Object answer(@Nullable Object value) {
    return adapter.fromPublisher(publisherOf(value));
  }

  private Publisher<Object> publisherOf(@Nullable Object value) {
    if (!adapter.isMultiValue()) {
      return Mono.justOrEmpty(value);
    }
    return value instanceof Iterable<?> all
        ? Flux.fromIterable(all)
        : Mono.justOrEmpty(value).flux();
  }

  /**
   * The turn is taken on subscription, so a publisher that nobody subscribes to blocks nobody. The
   * context tells which run a subscription is part of, on whatever thread.
   */
  @Override
  public Object share(Sharing run) {
    Mono<Object> whole =
        Mono.deferContextual(
            context ->
                Mono.fromFuture(
                    run.start(
                        context.<Running>getOrEmpty(Running.class).orElse(null),
                        (result, load) ->
                            collect(
                                result,
                                load == null
                                    ? context
                                    : Context.of(context).put(Running.class, load)))));
    return adapter.fromPublisher(
        adapter.isMultiValue() ? whole.flatMapMany(this::publisherOf) : whole);
  }

  private CompletableFuture<?> collect(@Nullable Object result, ContextView context) {
    Publisher<Object> source = adapter.toPublisher(result);
    return (adapter.isMultiValue() ? Flux.from(source).collectList() : Mono.from(source))
        .contextWrite(context)
        .toFuture();
  }

  /** Returns the method's publisher, with its end reported to the run. */
  Object observe(Object result, Run run) {
    Publisher<Object> source = adapter.toPublisher(result);
    if (!adapter.isMultiValue()) {
      return adapter.fromPublisher(
          Mono.from(source)
              .doOnSuccess(value -> run.loaded())
              .doOnCancel(run::cancelled)
              .onErrorResume(failure -> Mono.from(recover(run.failed(failure, true), failure))));
    }
    return adapter.fromPublisher(
        Flux.defer(
            () -> {
              // A stale list cannot follow part of a fresh one.
              AtomicBoolean empty = new AtomicBoolean(true);
              return Flux.from(source)
                  .doOnNext(element -> empty.lazySet(false))
                  .doOnComplete(run::loaded)
                  .doOnCancel(run::cancelled)
                  .onErrorResume(failure -> recover(run.failed(failure, empty.get()), failure));
            }));
  }

  private Publisher<Object> recover(@Nullable Cached<Object> stale, Throwable failure) {
    return stale == null ? Mono.error(failure) : publisherOf(stale.value());
  }

  /**
   * Returns the publisher, with an action for when it has succeeded or is cancelled: by then it may
   * have changed the source.
   */
  Object then(Object result, boolean needsValue, Consumer<@Nullable Object> action) {
    Publisher<Object> source = adapter.toPublisher(result);
    return adapter.fromPublisher(
        Flux.defer(
            () -> {
              List<Object> seen = Collections.synchronizedList(new ArrayList<>());
              AtomicBoolean done = new AtomicBoolean();
              Runnable once =
                  () -> {
                    if (!done.getAndSet(true)) {
                      action.accept(
                          adapter.isMultiValue()
                              ? List.copyOf(seen)
                              : seen.stream().findFirst().orElse(null));
                    }
                  };
              return Flux.from(source)
                  .doOnNext(
                      element -> {
                        if (needsValue) {
                          seen.add(element);
                        }
                        if (!adapter.isMultiValue()) {
                          once.run();
                        }
                      })
                  .doOnComplete(once)
                  .doOnCancel(once);
            }));
  }

  /** Sets a publisher going that nobody waits for. Its failure has been counted. */
  void drain(Object result) {
    Flux.from(adapter.toPublisher(result)).subscribe(element -> {}, failure -> {});
  }
}
