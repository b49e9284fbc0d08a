package dev.twoq.sample;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/**
 * The parts of a product's page, in two caches that share one memory budget. Neither has a size or
 * a weigher. One of their two sources is slow at any time, and the memory follows it.
 */
@Service
public class PageService {
  private static final Duration SLOW = Duration.ofMillis(4);
  private static final Duration QUICK = Duration.ofNanos(50_000);

  /** A customer's opinion. */
  public record Review(String author, int stars, String text) {}

  private volatile boolean slowReviews = true;

  /** About 2 KB. */
  @Cacheable("reviews")
  public List<Review> reviews(int product) {
    take(slowReviews ? SLOW : QUICK);
    return IntStream.range(0, 6)
        .mapToObj(
            i -> new Review("customer " + i, 1 + (product + i) % 5, "As described. ".repeat(14)))
        .toList();
  }

  /** 8 KB. */
  @Cacheable("thumbnails")
  public byte[] thumbnail(int product) {
    take(slowReviews ? QUICK : SLOW);
    return new byte[8 << 10];
  }

  /** Makes the slow source quick, and the quick one slow. */
  public void swapSources() {
    slowReviews = !slowReviews;
  }

  private static void take(Duration time) {
    LockSupport.parkNanos(time.toNanos());
  }
}
