package dev.twoq.sample;

import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/**
 * Built-in traffic for {@link PageService}. It has its own thread, since it waits for each load.
 */
@Component
class PageViews implements AutoCloseable {
  private static final int PRODUCTS = 3000;

  private final PageService pages;
  private final Random random = new Random(1);
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  PageViews(PageService pages) {
    this.pages = pages;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both run until the timer is shut down.
  void start() {
    timer.scheduleWithFixedDelay(this::view, 0, 1, TimeUnit.MILLISECONDS);
    timer.scheduleAtFixedRate(pages::swapSources, 30, 30, TimeUnit.SECONDS);
  }

  /** The first products are the most popular. */
  void view() {
    int product = (int) (PRODUCTS * Math.pow(random.nextDouble(), 3));
    pages.reviews(product);
    pages.thumbnail(product);
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
