package dev.twoq.sample;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** A slow and unreliable source of prices. */
@Component
class PriceSource {
  static final long DELAY_MILLIS = 300;

  final Map<String, Long> prices = new ConcurrentHashMap<>();
  final AtomicInteger calls = new AtomicInteger();

  /** Gains a permit whenever a price has been read, and its answer is on the way. */
  final Semaphore read = new Semaphore(0);

  volatile boolean down;

  @Nullable Long fetch(String item) throws InterruptedException {
    calls.incrementAndGet();
    if (down) {
      throw new IllegalStateException("The source of prices is down");
    }
    Long price = prices.get(item);
    read.release();
    Thread.sleep(DELAY_MILLIS);
    return price;
  }
}
