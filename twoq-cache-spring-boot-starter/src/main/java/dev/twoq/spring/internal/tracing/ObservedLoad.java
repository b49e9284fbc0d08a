package dev.twoq.spring.internal.tracing;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The observation of one run of a method or loader. No failure of a handler comes out of it. */
public interface ObservedLoad {
  /** The key under which libraries look for the current observation in Reactor's context. */
  String CONTEXT_KEY = "micrometer.observation";

  /** Returns the value for {@link #CONTEXT_KEY}. */
  Object observation();

  /** Runs code with this as the thread's current observation. */
  <R extends @Nullable Object> R inScope(Supplier<R> code);

  // The first of these ends it, on any thread.

  void succeeded();

  void failed(Throwable failure);

  void cancelled();
}
