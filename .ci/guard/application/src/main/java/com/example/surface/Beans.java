package com.example.surface;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.Weigher;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.concurrent.Executor;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;

/** The beans that properties can name. */
@EnableCaching
class Beans {
  @Bean
  Weigher<Object, Object> lengths() {
    return (key, value) -> value.toString().length();
  }

  @Bean
  Expiry<Object, Object> oneHour() {
    return (key, value) -> Duration.ofHours(1);
  }

  @Bean
  Executor refreshes() {
    return Runnable::run;
  }

  @Bean
  ObservationRegistry observations() {
    return ObservationRegistry.create();
  }

  @Bean
  RemovalListener<Object, Object> removals() {
    return (key, value, cause) -> {};
  }
}
