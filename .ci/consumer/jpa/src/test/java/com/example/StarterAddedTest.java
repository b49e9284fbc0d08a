package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.TwoQCacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;

/** The starter has been added, and nothing else has changed. */
@SpringBootTest
class StarterAddedTest extends BankTests {
  @Test
  void ehcacheKeepsHibernateAndJCache(@Autowired CacheManager springs) {
    assertThat(springs).isInstanceOf(TwoQCacheManager.class);
    assertThat(jcache.getCachingProvider().getClass().getName()).startsWith("org.ehcache");
    assertThat(jcache.getCacheNames()).contains(Customer.class.getName());
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aCacheThatHasLostEhcachesExpiryIsWarnedOf(
      @Autowired CacheManager springs, CapturedOutput log) {
    springs.getCache(JCaches.RATES);
    assertThat(log).contains("Spring's cache 'rates' is not the JCache cache of that name");
  }
}
