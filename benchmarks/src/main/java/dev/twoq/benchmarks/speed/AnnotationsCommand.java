package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.caches.Subjects;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Throughput through the annotations. */
@Command(
    name = "annotations",
    description = "Runs @Cacheable methods through a real proxy, beside Spring with Caffeine.")
public final class AnnotationsCommand implements Callable<Integer> {
  private static final List<String> METHODS =
      List.of(
          "plain",
          "sync",
          "optional",
          "unless",
          "expression",
          "named",
          "tenant",
          "bean",
          "list",
          "generator",
          "resolver",
          "future",
          "transaction",
          "nested",
          "miss",
          "syncMiss",
          "twoCachesMiss",
          "futureMiss",
          "taggedMiss");

  /** Reads a method's name, and lists them all for the help. */
  static final class Methods implements Iterable<String>, CommandLine.ITypeConverter<String> {
    @Override
    public Iterator<String> iterator() {
      return METHODS.iterator();
    }

    @Override
    public String convert(String name) {
      return METHODS.stream()
          .filter(name::equalsIgnoreCase)
          .findFirst()
          .orElseThrow(
              () ->
                  new CommandLine.TypeConversionException(
                      "'" + name + "' is not one of " + METHODS));
    }
  }

  @Mixin Jmh jmh = new Jmh();

  @Option(
      names = "--methods",
      converter = Methods.class,
      completionCandidates = Methods.class,
      split = ",",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
  List<String> methods = METHODS;

  @Option(
      names = "--threads",
      converter = Count.FromOne.class,
      split = ",",
      description = "Default: 1,2.")
  List<Integer> threads = List.of(1, 2);

  @Option(
      names = "--caches",
      split = ",",
      description =
          "The first is the baseline. Add +ttl to a name for a TTL, or +budget or +tags to ours; '2q+verify' verifies 1% of the hits; 'nothing' is an interceptor that does nothing, 'floor' one that only uses a map, and 'core' one that only gets from and puts into a 2q cache; 'invalidate' and 'two-level' are 2q in a cluster. Default: caffeine,2q,nothing.")
  List<String> caches = List.of(Subjects.CAFFEINE, "2q", Applications.NOTHING);

  @Option(
      names = "--lockstep",
      description =
          "Keeps the forks alive and lets them take short turns, to see small differences.")
  boolean lockstep;

  @Override
  public Integer call() throws IOException {
    for (String name : methods) {
      for (int count : threads) {
        if (lockstep) {
          jmh.compareClosely(name, count, caches, 1);
        } else {
          jmh.compare(name, count, caches, 1);
        }
      }
    }
    System.out.println(jmh.table());
    return 0;
  }
}
