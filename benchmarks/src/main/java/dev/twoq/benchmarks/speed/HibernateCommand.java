package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.caches.Subjects;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Hits in Hibernate's second level. */
@Command(
    name = "hibernate",
    description =
        "Runs find by id in lockstep, beside Caffeine and Ehcache through hibernate-jcache.")
public final class HibernateCommand implements Callable<Integer> {
  /** The compiler has much of Hibernate to get through. */
  private static final int EXTRA_WARMUP = 4;

  @Mixin Jmh jmh = new Jmh();

  @Override
  public Integer call() throws IOException {
    for (int threads = 1; threads <= 2; threads++) {
      jmh.compareClosely(
          "find",
          threads,
          List.of(Subjects.CAFFEINE, HibernateBenchmark.EHCACHE, "2q"),
          EXTRA_WARMUP);
    }
    System.out.println(jmh.table());
    return 0;
  }
}
