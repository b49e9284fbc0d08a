package dev.twoq.sample;

import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Puts a plain {@code @Cacheable} through four bad moments, and reports what it answered. */
@RestController
class Guarantees {
  private static final String ITEM = "teapot";

  private final PriceService prices;
  private final PriceSource source;
  private final Duration refreshAfter;
  private final Duration ttl;

  Guarantees(
      PriceService prices,
      PriceSource source,
      @Value("${twoq.caches.quotes.refresh-after}") Duration refreshAfter,
      @Value("${twoq.caches.quotes.ttl}") Duration ttl) {
    this.prices = prices;
    this.source = source;
    this.refreshAfter = refreshAfter;
    this.ttl = ttl;
  }

  @GetMapping(path = "/guarantees", produces = MediaType.TEXT_PLAIN_VALUE)
  synchronized String show() throws InterruptedException, ExecutionException {
    ExecutorService callers = Executors.newCachedThreadPool();
    try {
      return stampede(callers) + evictionDuringARead(callers) + refresh() + outage();
    } finally {
      source.down = false;
      callers.shutdown();
    }
  }

  private String stampede(ExecutorService callers) throws InterruptedException {
    prices.change(ITEM, 100);
    source.calls.set(0);
    Callable<@Nullable Long> read = () -> prices.find(ITEM);
    callers.invokeAll(Collections.nCopies(10, read));
    return "Ten callers missed at once. Calls to the source: %s.%n".formatted(source.calls);
  }

  private String evictionDuringARead(ExecutorService callers)
      throws InterruptedException, ExecutionException {
    prices.change(ITEM, 100);
    source.read.drainPermits();
    Future<@Nullable Long> slow = callers.submit(() -> prices.find(ITEM));
    source.read.acquire();
    prices.change(ITEM, 200);
    return "The price rose to 200 while a slow caller was reading %s. The next caller got %s.%n"
        .formatted(slow.get(), prices.find(ITEM));
  }

  private String refresh() throws InterruptedException {
    source.prices.put(ITEM, 300L);
    Thread.sleep(refreshAfter.toMillis());
    long start = System.nanoTime();
    Long during = prices.find(ITEM);
    long waited = Duration.ofNanos(System.nanoTime() - start).toMillis();
    Thread.sleep(3 * PriceSource.DELAY_MILLIS);
    return "A refresh fell due. Its caller got %s after %d ms, and a later one %s.%n"
        .formatted(during, waited, prices.find(ITEM));
  }

  private String outage() throws InterruptedException {
    source.down = true;
    Thread.sleep(ttl.toMillis());
    return "The price expired while the source was down. The caller got %s.%n"
        .formatted(prices.find(ITEM));
  }
}
