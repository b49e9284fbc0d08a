package dev.twoq.spring.internal.tracing;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.function.SingletonSupplier;

/** Reports one cache's loads to the application's {@link ObservationRegistry}. */
final class MicrometerObserver implements LoadObserver {
  private static final String NAME = "twoq.cache.load";

  private final Guard guard = new Guard("A cache load could not be observed");

  /** Asked at the first load, since the registry's handlers may depend on the cache manager. */
  private final SingletonSupplier<ObservationRegistry> registry;

  MicrometerObserver(BeanFactory beans) {
    registry = SingletonSupplier.of(() -> beans.getBean(ObservationRegistry.class));
  }

  @Override
  public @Nullable ObservedLoad start(String cache, String cause, @Nullable Object parent) {
    Observation observation =
        guard.get(
            () ->
                Observation.createNotStarted(NAME, registry.obtain())
                    .lowCardinalityKeyValue("cache", cache)
                    .lowCardinalityKeyValue("cause", cause));
    if (observation == null) {
      return null;
    }
    if (parent instanceof Observation given) {
      observation.parentObservation(given);
    }
    // If one handler fails, those before it have started and must still hear of the end.
    guard.run(observation::start);
    return new Load(observation);
  }

  private final class Load implements ObservedLoad {
    private final Observation observation;
    private final AtomicBoolean ended = new AtomicBoolean();

    Load(Observation observation) {
      this.observation = observation;
    }

    @Override
    public Object observation() {
      return observation;
    }

    @Override
    public <R extends @Nullable Object> R inScope(Supplier<R> code) {
      ObservationRegistry scopes = registry.obtain();
      Observation.Scope outer = scopes.getCurrentObservationScope();
      guard.run(observation::openScope);
      // A scope is current even if a handler has failed to open it, or fails to close it.
      Observation.Scope own = scopes.getCurrentObservationScope();
      try {
        return code.get();
      } finally {
        if (own != null && own != outer) {
          guard.run(own::close);
          scopes.setCurrentObservationScope(outer);
        }
      }
    }

    @Override
    public void succeeded() {
      end("success", null);
    }

    @Override
    public void failed(Throwable failure) {
      end("failure", new LoadFailure(failure.getClass()));
    }

    @Override
    public void cancelled() {
      end("cancelled", null);
    }

    private void end(String outcome, @Nullable LoadFailure failure) {
      if (!ended.getAndSet(true)) {
        observation.lowCardinalityKeyValue("outcome", outcome);
        if (failure != null) {
          guard.run(() -> observation.error(failure));
        }
        guard.run(observation::stop);
      }
    }
  }

  /** Stands in for what a load has thrown, whose message may quote a key or a value. */
  private static final class LoadFailure extends Exception {
    private static final long serialVersionUID = 1;

    LoadFailure(Class<?> thrown) {
      super(thrown.getName(), null, false, false);
    }
  }
}
