package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.when;

import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

/** Tests the settings of the quotes cache in application.yml, with no sleep. */
@SpringBootTest(classes = PriceService.class)
@AutoConfigureTwoQCache
class PriceServiceTest {
  @Autowired PriceService prices;
  @Autowired TestTicker ticker;
  @MockitoBean PriceSource source;

  @BeforeEach
  void cacheAPrice() throws InterruptedException {
    when(source.fetch("teapot")).thenReturn(100L);
    assertThat(prices.find("teapot")).isEqualTo(100);
  }

  @Test
  void aPriceIsRefreshedAfterASecond() throws InterruptedException {
    when(source.fetch("teapot")).thenReturn(200L);
    ticker.advance(Duration.ofMillis(999));
    assertThat(prices.find("teapot")).isEqualTo(100);

    ticker.advance(Duration.ofMillis(1));
    assertThat(prices.find("teapot")).isEqualTo(100);
    assertThat(prices.find("teapot")).isEqualTo(200);
  }

  @Test
  void anExpiredPriceOutlastsAnOutageOfAnHour() throws InterruptedException {
    when(source.fetch("teapot")).thenThrow(new IllegalStateException("down"));
    ticker.advance(Duration.ofHours(1));
    assertThat(prices.find("teapot")).isEqualTo(100);

    ticker.advance(Duration.ofSeconds(3));
    assertThatThrownBy(() -> prices.find("teapot")).hasMessage("down");
  }
}
