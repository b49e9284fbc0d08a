package dev.twoq.sample;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import java.nio.file.Path;
import java.util.Locale;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Replays a file or starts the shoppers, then prints how the caches did and where to look. */
@Component
class Driver implements ApplicationRunner {
  private final Environment environment;
  private final Catalogue catalogue;
  private final ProductService products;
  private final Shoppers shoppers;
  private final PageViews pageViews;

  Driver(
      Environment environment,
      Catalogue catalogue,
      ProductService products,
      Shoppers shoppers,
      PageViews pageViews) {
    this.pageViews = pageViews;
    this.environment = environment;
    this.catalogue = catalogue;
    this.products = products;
    this.shoppers = shoppers;
  }

  @Override
  public void run(ApplicationArguments arguments) {
    String replay = environment.getProperty("sample.replay", "");
    if (!replay.isBlank()) {
      KeyFile.forEachKey(Path.of(replay), catalogue::view);
      report();
    } else if (environment.getProperty("sample.traffic", Boolean.class, false)) {
      shoppers.start();
      pageViews.start();
      report();
    }
    String address = "http://127.0.0.1:" + environment.getProperty("local.server.port");
    System.out.printf(
        "%nDemonstration: %s/%nDashboard:     %s/actuator/twoq/ui/dashboard%n%n", address, address);
  }

  private void report() {
    System.out.println();
    catalogue
        .nativeCaches()
        .forEach(
            (name, cache) -> {
              CacheSnapshot now = cache.snapshot();
              CacheStats stats = now.stats();
              System.out.printf(
                  Locale.ROOT,
                  "%s (%s): %,d hits of %,d (%.1f%%), %,d database loads%n",
                  name,
                  now.policy().id(),
                  stats.hits(),
                  stats.hits() + stats.misses(),
                  100 * stats.hitRatio(),
                  products.databaseLoads(name));
              now.queues()
                  .forEach(
                      (queue, fill) ->
                          System.out.printf(
                              Locale.ROOT,
                              "  %-9s %,6d of %,d%n",
                              queue,
                              fill.size(),
                              fill.target()));
            });
  }
}
