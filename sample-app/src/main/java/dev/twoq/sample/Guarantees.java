package dev.twoq.sample;

import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.MediaType;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Puts a plain {@code @Cacheable} through six bad moments, and reports what it answered. */
@RestController
class Guarantees {
  private static final String ITEM = "teapot";

  private final PriceService prices;
  private final PriceSource source;
  private final StockService stock;
  private final ShopWindow window;
  private final TransactionTemplate transaction;
  private final Duration refreshAfter;
  private final Duration ttl;

  Guarantees(
      PriceService prices,
      PriceSource source,
      StockService stock,
      ShopWindow window,
      TransactionTemplate transaction,
      @Value("${twoq.caches.quotes.refresh-after}") Duration refreshAfter,
      @Value("${twoq.caches.quotes.ttl}") Duration ttl) {
    this.prices = prices;
    this.source = source;
    this.stock = stock;
    this.window = window;
    this.transaction = transaction;
    this.refreshAfter = refreshAfter;
    this.ttl = ttl;
  }

  @GetMapping(path = "/guarantees", produces = MediaType.TEXT_PLAIN_VALUE)
  synchronized String show() throws InterruptedException, ExecutionException {
    ExecutorService callers = Executors.newCachedThreadPool();
    try {
      return stampede(callers)
          + evictionDuringARead(callers)
          + racingTransaction(callers)
          + inheritedTag()
          + refresh()
          + outage();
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

  private String racingTransaction(ExecutorService callers) {
    stock.set(ITEM, 5);
    Integer during =
        transaction.execute(
            status -> {
              stock.set(ITEM, 4);
              return CompletableFuture.supplyAsync(() -> stock.count(ITEM), callers).join();
            });
    return "A transaction cut the stock to 4. Before its commit another caller cached %s. After it the next caller got %s.%n"
        .formatted(during, stock.count(ITEM));
  }

  private String inheritedTag() {
    String before = window.show(ITEM);
    stock.set(ITEM, 3);
    return "A page without a tag showed \"%s\". Its part's tag was evicted, and it showed \"%s\".%n"
        .formatted(before, window.show(ITEM));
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
