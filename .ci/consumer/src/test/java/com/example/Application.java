package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;

@SpringBootApplication
@EnableCaching
class Application {
  private int calls;

  @Cacheable(cacheNames = "numbers", key = "#p0")
  public int call(String key) {
    return ++calls;
  }

  static ConfigurableApplicationContext start(String... arguments) {
    assertThat(SpringBootVersion.getVersion()).isEqualTo(System.getProperty("boot.version"));
    return new SpringApplicationBuilder(Application.class)
        .properties(
            "server.address=127.0.0.1",
            "server.port=0",
            "management.endpoints.web.exposure.include=*",
            "management.endpoint.health.show-details=always")
        .run(arguments);
  }
}
