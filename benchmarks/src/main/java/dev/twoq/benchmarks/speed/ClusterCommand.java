package dev.twoq.benchmarks.speed;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The cost of clustering. */
@Command(
    name = "cluster",
    description =
        "Measures local hits in each cluster mode, on a Redis that it starts on loopback.")
public final class ClusterCommand implements Callable<Integer> {

  @Mixin Jmh jmh = new Jmh();

  @Override
  public Integer call() throws IOException {
    for (String method : List.of("longKey", "stringKey")) {
      jmh.compare(method, 2, List.of("none", "invalidate", "two-level", "redis"), 1);
    }
    System.out.println(jmh.table());
    return 0;
  }
}
