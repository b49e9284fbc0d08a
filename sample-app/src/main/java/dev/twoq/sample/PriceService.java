package dev.twoq.sample;

import org.jspecify.annotations.Nullable;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** Ordinary annotations. All that {@link Guarantees} shows comes from {@code application.yml}. */
@Service
public class PriceService {
  private final PriceSource source;

  PriceService(PriceSource source) {
    this.source = source;
  }

  @Cacheable(cacheNames = "quotes", unless = "#result == null")
  public @Nullable Long find(String item) throws InterruptedException {
    return source.fetch(item);
  }

  @CacheEvict(cacheNames = "quotes", key = "#item")
  public void change(String item, long price) {
    source.prices.put(item, price);
  }
}
