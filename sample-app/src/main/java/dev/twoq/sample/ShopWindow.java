package dev.twoq.sample;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/**
 * A page that has no tag of its own. It inherits those of the cached calls that it is built from.
 */
@Service
public class ShopWindow {
  private final StockService stock;

  ShopWindow(StockService stock) {
    this.stock = stock;
  }

  @Cacheable(cacheNames = "stock", key = "'window with ' + #item")
  public String show(String item) {
    return item + ": " + stock.label(item);
  }
}
