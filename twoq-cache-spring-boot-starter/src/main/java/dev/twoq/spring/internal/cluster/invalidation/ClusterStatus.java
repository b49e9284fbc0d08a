package dev.twoq.spring.internal.cluster.invalidation;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/** What the cluster counts, and what is wrong with it at present. */
public final class ClusterStatus {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private static final int MAX_LOGGED = 100;
  private static final int MAX_SHOWN = 5;

  /** An activity that is not tried again would otherwise be shown as failing for good. */
  private static final long SHOWN_FOR = TimeUnit.SECONDS.toNanos(30);

  private record Problem(String text, long at) {}

  private final Map<Event, LongAdder> counts = new EnumMap<>(Event.class);
  private final Map<String, Problem> problems = new ConcurrentSkipListMap<>();
  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  private final Function<Throwable, @Nullable String> codes;

  /**
   * Takes what gives the code with which a server has refused a command, or null if it gave no
   * answer.
   */
  public ClusterStatus(Function<Throwable, @Nullable String> codes) {
    this.codes = codes;
    Arrays.stream(Event.values()).forEach(event -> counts.put(event, new LongAdder()));
  }

  public LongAdder counter(Event event) {
    return requireNonNull(counts.get(event));
  }

  /** A client's message can quote a command's arguments, so this gives only a code or a type. */
  public String describe(Throwable failure) {
    String code = codes.apply(failure);
    return code != null
        ? code
        : NestedExceptionUtils.getMostSpecificCause(failure).getClass().getName();
  }

  /** Counts a failure, and shows it until the same activity has {@linkplain #worked worked}. */
  public void failed(String activity, Throwable failure) {
    String problem = note(activity, failure);
    if (codes.apply(failure) != null && logged.size() < MAX_LOGGED && logged.add(problem)) {
      log.warn(problem + ". Further such failures are only counted, in twoq.cluster.errors.");
    }
  }

  /** The same, for a caller that does its own logging. */
  public String note(String activity, Throwable failure) {
    counter(Event.ERROR).increment();
    String problem = activity + " failed: " + describe(failure);
    show(activity, problem);
    return problem;
  }

  /** The same for a thread that must go on even if the heap is full. */
  public void noteIfAble(String activity, Throwable failure) {
    try {
      note(activity, failure);
    } catch (VirtualMachineError again) {
      // The next attempt reports it, if it fails too.
    }
  }

  public void show(String activity, String problem) {
    problems.put(activity, new Problem(problem, System.nanoTime()));
  }

  public void worked(String activity) {
    problems.remove(activity);
  }

  @Nullable String problem() {
    problems.values().removeIf(problem -> System.nanoTime() - problem.at > SHOWN_FOR);
    String all =
        problems.values().stream()
            .map(Problem::text)
            .limit(MAX_SHOWN)
            .collect(Collectors.joining("; "));
    return all.isEmpty() ? null : all;
  }
}
