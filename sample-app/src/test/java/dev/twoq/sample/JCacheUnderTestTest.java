package dev.twoq.sample;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.Duration;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** It is here because the starter's own tests run without the JCache provider. */
@Tag("slow")
@SpringJUnitConfig(JCacheUnderTestTest.Sessions.class)
@AutoConfigureTwoQCache
@DirtiesContext // The JVM has one JCache manager.
class JCacheUnderTestTest {
  static class Sessions {
    @Bean
    Cache<String, String> sessions(CacheManager manager) {
      return manager.createCache(
          "sessions",
          new MutableConfiguration<String, String>()
              .setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.TEN_MINUTES)));
    }
  }

  @RepeatedTest(2)
  void aCacheStartsEmptyAndItsPolicyFollowsTheTicker(
      @Autowired Cache<String, String> sessions, @Autowired TestTicker ticker) {
    assertThat(sessions.containsKey("ann")).isFalse();
    sessions.put("ann", "signed in");
    for (int use = 0; use < 3; use++) {
      ticker.advance(ofMinutes(9));
      assertThat(sessions.get("ann")).isEqualTo("signed in");
    }
    ticker.advance(ofMinutes(10));
    assertThat(sessions.get("ann")).isNull();
    sessions.put("ann", "left for the next test");
  }
}
