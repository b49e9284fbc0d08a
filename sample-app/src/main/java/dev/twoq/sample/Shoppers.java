package dev.twoq.sample;

import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.IntStream;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Built-in traffic: most views go to the best sellers, and a few anywhere in the catalogue. */
@RestController
class Shoppers {
  private static final int PRODUCTS = 25_000;
  private static final int BEST_SELLERS = 850;
  private static final double BEST_SELLERS_SHARE = 0.95;

  /** Enough to fill the caches and give the advisor something to say. */
  private static final int OPENING_RUSH = 50_000;

  /** The weight of each view in the moving hit ratio. */
  private static final double SMOOTHING = 0.01;

  private final Catalogue catalogue;
  private final Random random = new Random(1);
  private final Map<String, Double> hitRatios = new ConcurrentSkipListMap<>();
  private volatile boolean shopping;

  Shoppers(Catalogue catalogue) {
    this.catalogue = catalogue;
  }

  void start() {
    IntStream.range(0, OPENING_RUSH).forEach(i -> view());
    shopping = true;
  }

  /**
   * Slow enough that a cache which has lost its best sellers needs a quarter of a minute to
   * recover.
   */
  @Scheduled(fixedDelay = 8)
  void shop() {
    if (shopping) {
      view();
    }
  }

  private void view() {
    String id =
        Integer.toString(
            random.nextInt(random.nextDouble() < BEST_SELLERS_SHARE ? BEST_SELLERS : PRODUCTS));
    catalogue
        .nativeCaches()
        .forEach(
            (name, cache) ->
                hitRatios.merge(
                    name,
                    cache.contains(id) ? 1.0 : 0.0,
                    (old, hit) -> old + SMOOTHING * (hit - old)));
    catalogue.view(id);
  }

  /** The hit ratio of the shoppers alone. A cache's own counts a scan's misses too. */
  @GetMapping("/shoppers")
  Map<String, Double> hitRatios() {
    return hitRatios;
  }
}
