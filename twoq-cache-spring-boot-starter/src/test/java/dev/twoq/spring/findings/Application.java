package dev.twoq.spring.findings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQEndpoint;
import dev.twoq.spring.internal.actuator.TwoQMeterBinder;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** A real context with some beans, on a clock that the test moves. */
final class Application implements AutoCloseable {
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final AtomicLong nanos = new AtomicLong();

  @EnableCaching(proxyTargetClass = true)
  @ImportAutoConfiguration({TwoQCacheAutoConfiguration.class, TwoQActuatorAutoConfiguration.class})
  static class Setup {}

  /** Starts it, and returns the bean of the first type. */
  <T> T start(String properties, Class<T> type, Class<?>... more) {
    CacheManagerCustomizer<TwoQCacheManager> clock =
        manager -> manager.configureDefaults(cache -> cache.ticker(nanos::get));
    TestPropertyValues.of(properties.isEmpty() ? new String[0] : properties.split(" ", -1))
        .applyTo(context);
    context.register(Setup.class, type);
    Stream.of(more).forEach(context::register);
    context.registerBean(CacheManagerCustomizer.class, () -> clock);
    context.refresh();
    return context.getBean(type);
  }

  JsonNode endpoint() {
    return new ObjectMapper()
        .valueToTree(new TwoQEndpoint(context.getBean(CacheDirectory.class), false).caches());
  }

  /** Returns each finding's code and its method's bare name. */
  List<String> findings() {
    List<String> found = new ArrayList<>();
    endpoint()
        .get("findings")
        .forEach(
            finding ->
                found.add(
                    finding.get("code").asText()
                        + " "
                        + finding.get("method").asText().replaceAll(".*\\.(\\w+)\\(.*", "$1")));
    return found;
  }

  String messages() {
    return String.join("\n", endpoint().get("findings").findValuesAsText("message"));
  }

  MeterRegistry meters() {
    MeterRegistry meters = new SimpleMeterRegistry();
    context.getBean(TwoQMeterBinder.class).bindTo(meters);
    return meters;
  }

  @Override
  public void close() {
    context.close();
  }
}
