package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;

@SpringBootTest(properties = "twoq.defaults.observe=false")
@AutoConfigureTwoQCache
class WholeApplicationTest {
  @Test
  void startsWithoutItsClusterAndFollowsTheTicker(
      @Autowired Numbers numbers, @Autowired TestTicker ticker) {
    String first = numbers.next();
    assertThat(numbers.next()).isEqualTo(first);
    ticker.advance(Duration.ofMinutes(10));
    assertThat(numbers.next()).isNotEqualTo(first);
  }
}
