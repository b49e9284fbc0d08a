package dev.twoq.sample;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Profile;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/**
 * In the profiles {@code cluster} and {@code postgres}, the first instance starts a second
 * instance.
 */
@Component
@Profile({"cluster", "postgres"})
@ConditionalOnProperty(name = "sample.second", havingValue = "false", matchIfMissing = true)
class ClusterDemonstration implements AutoCloseable {
  /** The properties that the second instance takes from the first. */
  private static final List<String> SHARED =
      List.of(
          "twoq.cluster.mode",
          "spring.data.redis.port",
          "spring.datasource.url",
          "spring.datasource.username",
          "spring.datasource.password");

  private final Environment environment;
  private @Nullable ConfigurableApplicationContext second;

  /** It depends on any Redis, so that the second instance stops before that does. */
  ClusterDemonstration(Environment environment, Optional<LocalRedis> redis) {
    this.environment = environment;
  }

  @EventListener
  void startSecondInstance(ApplicationReadyEvent ready) {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "--sample.second=true",
                "--spring.sql.init.mode=never",
                "--spring.main.banner-mode=off",
                "--server.port=" + environment.getRequiredProperty("sample.second-port")));
    SHARED.stream()
        .filter(environment::containsProperty)
        .forEach(name -> arguments.add("--" + name + "=" + environment.getProperty(name)));
    second =
        new SpringApplicationBuilder(SampleApplication.class)
            .profiles(environment.getActiveProfiles())
            .registerShutdownHook(false)
            .run(arguments.toArray(String[]::new));
    System.out.printf(
        """
        Two instances are running. Cache a product on the second, change it on the first, and read it again:
          curl 127.0.0.1:%2$s/products/7
          curl -X PUT -H 'Content-Type: application/json' -d '{"name":"Teapot","priceCents":1999}' 127.0.0.1:%1$s/products/7
          curl 127.0.0.1:%2$s/products/7
        """,
        environment.getProperty("local.server.port"), secondPort());
  }

  int secondPort() {
    return requireNonNull(second)
        .getEnvironment()
        .getRequiredProperty("local.server.port", Integer.class);
  }

  @Override
  public void close() {
    if (second != null) {
      second.close();
    }
  }
}
