package dev.twoq.sample;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.DependsOn;
import org.springframework.context.annotation.Profile;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** In the cluster profile, the first instance starts a second instance. */
@Component
@Profile("cluster")
@DependsOn("localRedis")
@ConditionalOnProperty(name = "sample.second", havingValue = "false", matchIfMissing = true)
class ClusterDemonstration implements AutoCloseable {
  private final Environment environment;
  private @Nullable ConfigurableApplicationContext second;

  ClusterDemonstration(Environment environment) {
    this.environment = environment;
  }

  @EventListener
  void startSecondInstance(ApplicationReadyEvent ready) {
    second =
        new SpringApplicationBuilder(SampleApplication.class)
            .profiles("cluster")
            .registerShutdownHook(false)
            .run(
                "--sample.second=true",
                "--spring.sql.init.mode=never",
                "--spring.main.banner-mode=off",
                "--server.port=" + environment.getRequiredProperty("sample.second-port"),
                "--spring.data.redis.port="
                    + environment.getRequiredProperty("spring.data.redis.port"),
                "--twoq.cluster.mode=" + environment.getRequiredProperty("twoq.cluster.mode"));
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
