package com.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import java.time.Duration;
import org.junit.jupiter.api.RepeatedTest;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.CacheManager;
import org.springframework.test.web.servlet.MockMvc;

@AutoConfigureTwoQCache
class MvcSliceTest extends Slices.Mvc {
  @Autowired MockMvc mvc;

  private String visit() throws Exception {
    return mvc.perform(get("/visits")).andReturn().getResponse().getContentAsString();
  }

  @RepeatedTest(2)
  void startsEmptyAndFollowsTheTicker(@Autowired CacheManager manager, @Autowired TestTicker ticker)
      throws Exception {
    assertThat(manager.getCache("visits").invalidate()).isFalse();
    String first = visit();
    assertThat(visit()).isEqualTo(first);
    ticker.advance(Duration.ofMinutes(10));
    assertThat(visit()).isNotEqualTo(first);
  }
}
