package dev.twoq.spring.differential;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.SpringVersion;
import org.springframework.expression.spel.SpelEvaluationException;

/**
 * Where we differ from Spring on purpose. docs/reference/differences.md lists the same cases, and
 * tests of their own say what we do in each.
 */
final class KnownDifferences {
  private static final boolean CUTS_FLUX = SpringVersion.getVersion().matches("(6|7\\.0)\\..*");

  private KnownDifferences() {}

  /** Before 7.1, Spring cuts a {@code Flux} short after its first element if its method evicts. */
  static boolean isLeftOut(String method) {
    return CUTS_FLUX && method.matches("Deferred\\.flux(Evict|Mixed).*");
  }

  /** Returns a caller that does nothing to this method's result for which we differ. */
  static Caller comparable(Caller caller, String method) {
    // On a second subscription Spring may hang, emit a cached list as one element, or fail on a
    // null.
    boolean breaksWhenRepeated =
        method.matches("Deferred\\.(flux|publisher|monoAsPublisher|monoAfterRemote|monoMixed).*");
    // When the caller cancels, Spring skips the puts and evictions of a write that may have
    // happened.
    boolean writes = method.matches("Deferred\\.\\w+(Put|Evict|Mixed)\\[.*");
    return switch (caller) {
      case RETRIES, SUBSCRIBES_TWICE -> breaksWhenRepeated ? Caller.TAKES_IT : caller;
      case CANCELS, TAKES_THE_FIRST -> writes ? Caller.TAKES_IT : caller;
      case TAKES_IT, IGNORES_IT -> caller;
    };
  }

  /** Returns what one call has observed, without the lines that are known to differ. */
  static List<String> comparable(List<String> call) {
    Stream<String> lines = call.stream();
    if (call.get(0).matches("Deferred\\.(mono|flux)Both.*")) {
      // A publisher looks in its first cache only. To guard the puts into the others we open a miss
      // there, which a wrapper sees as a get.
      lines = lines.filter(line -> !line.startsWith("wrapper b get "));
    }
    if (call.get(0).matches("Deferred\\.(mono|flux)(AfterRemote|Mixed).*")) {
      // Spring reports the method's own failure to the error handler, as if the cache had failed,
      // and may then run the method again.
      lines = lines.filter(line -> !line.startsWith("get error ")).distinct();
    }
    if (call.get(0).contains("Sync")
        && call.stream().anyMatch(line -> line.startsWith("get error "))) {
      // If the cache has failed and then the method does, Spring throws the cache's exception.
      lines = lines.map(line -> line.startsWith("threw ") ? "threw" : line);
    }
    if (call.get(0).contains("future")) {
      // Spring logs a future's hit after all that follows from it.
      lines = lines.sorted(Comparator.comparing(line -> line.contains("' found in cache")));
    }
    if (call.stream()
        .anyMatch(line -> line.startsWith("threw " + SpelEvaluationException.class.getName()))) {
      // A getter that throws is called again, so that SpEL words the error. That names the class of
      // #root.
      lines =
          lines
              .distinct()
              .map(
                  line -> line.replaceAll("[\\w.]+\\.(Cache)?ExpressionRoot(Object)?", "the root"));
    }
    return lines.toList();
  }
}
