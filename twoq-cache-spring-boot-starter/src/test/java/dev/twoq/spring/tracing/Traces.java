package dev.twoq.spring.tracing;

import brave.Tracing;
import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.ThreadLocalCurrentTraceContext;
import brave.propagation.TraceContext;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.brave.bridge.BraveCurrentTraceContext;
import io.micrometer.tracing.brave.bridge.BraveTracer;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** A real tracer, whose finished spans stay in memory. */
final class Traces implements AutoCloseable {
  final ObservationRegistry registry = ObservationRegistry.create();
  final List<MutableSpan> spans = new CopyOnWriteArrayList<>();
  final Tracing brave =
      Tracing.newBuilder()
          .currentTraceContext(ThreadLocalCurrentTraceContext.create())
          .addSpanHandler(
              new SpanHandler() {
                @Override
                public boolean end(TraceContext context, MutableSpan span, Cause cause) {
                  return spans.add(span);
                }
              })
          .build();

  Traces() {
    registry
        .observationConfig()
        .observationHandler(
            new DefaultTracingObservationHandler(
                new BraveTracer(
                    brave.tracer(), new BraveCurrentTraceContext(brave.currentTraceContext()))));
  }

  /** Runs code in a span named request. */
  <T> T request(Callable<T> code) throws Exception {
    return Observation.createNotStarted("request", registry).observeChecked(code::call);
  }

  /** Makes a span as a JDBC driver's instrumentation does. */
  <T> T query(T result) {
    return Observation.createNotStarted("query", registry).observe(() -> result);
  }

  /** The same as R2DBC's does: on another thread, with the parent from Reactor's context. */
  <T> Mono<T> reactiveQuery(T result) {
    return Mono.deferContextual(
            context ->
                Mono.just(
                    Observation.createNotStarted("query", registry)
                        .parentObservation(context.getOrDefault("micrometer.observation", null))
                        .observe(() -> result)))
        .subscribeOn(Schedulers.boundedElastic());
  }

  /** Returns the path to each span that has no child, in the order in which they ended. */
  List<String> paths() {
    return spans.stream()
        .filter(span -> spans.stream().noneMatch(other -> span.id().equals(other.parentId())))
        .map(this::path)
        .toList();
  }

  private String path(MutableSpan span) {
    String own =
        span.name().equals("twoq.cache.load")
            ? span.tag("cache") + ":" + span.tag("cause") + ":" + span.tag("outcome")
            : span.name();
    return span.parentId() == null
        ? own
        : spans.stream()
                .filter(other -> other.id().equals(span.parentId()))
                .findFirst()
                .map(this::path)
                .orElse("(unfinished)")
            + " > "
            + own;
  }

  @Override
  public void close() {
    brave.close();
  }
}
