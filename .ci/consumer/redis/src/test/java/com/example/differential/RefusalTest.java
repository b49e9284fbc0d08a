package com.example.differential;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.data.redis.cache.RedisCacheConfiguration.defaultCacheConfig;

import com.example.fleet.Application;
import com.example.fleet.Client;
import com.example.fleet.Mode;
import com.example.servers.Single;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.data.redis.cache.RedisCacheConfiguration;

/** An option that does not carry over stops start-up, with the name of the property to use. */
class RefusalTest {
  private static final RedisCacheConfiguration IDLING =
      defaultCacheConfig().entryTtl(Duration.ofHours(1)).enableTimeToIdle();

  @AutoClose private static final Single redis = new Single();

  private final Application application =
      new Application(Client.LETTUCE_SHARED, redis.properties()).with(Mode.TWO_LEVEL.property());

  @Test
  void timeToIdleForAllCaches() {
    assertRefused(application.with(IDLING), "time-to-idle");
  }

  @Test
  void timeToIdleForOneCache() {
    application.withCustomizer(
        (builder, factory) -> builder.withCacheConfiguration("prices", IDLING));
    assertRefused(application, "time-to-idle");
  }

  @Test
  void keysWithoutAPrefixByProperty() {
    assertRefused(application.with("spring.cache.redis.use-key-prefix=false"), "use-key-prefix");
  }

  @Test
  void keysWithoutAPrefixByBean() {
    assertRefused(application.with(defaultCacheConfig().disableKeyPrefix()), "use-key-prefix");
  }

  private static void assertRefused(Application application, String property) {
    assertThatThrownBy(() -> application.start().close())
        .hasMessageContaining("twoq.")
        .hasMessageContaining(property);
  }
}
