package dev.twoq.spring.internal.verify;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.content.Content;
import dev.twoq.spring.internal.content.Fingerprint;
import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.findings.MethodInspector;
import dev.twoq.spring.internal.findings.Origin;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.DefaultParameterNameDiscoverer;

/**
 * The verification of one hit: whether it was right, and if not, why. Its steps may be on different
 * threads, one after another.
 */
public final class Comparison {
  private static final int MAX_UNCONFIRMED = 1000;

  /** A way in which a call that hits differs from the one that stored the entry. */
  private sealed interface Difference {}

  private record OtherMethod(MethodInspector reader, MethodInspector storer)
      implements Difference {}

  private record Argument(MethodInspector method, int position) implements Difference {}

  private final Verifier verifier;
  private final Object id;
  private final @Nullable Object cached;
  private final MethodInspector method;
  private final EntryRecords.Load load;
  private final EntryRecords.@Nullable Entry record;

  /** Negative if it is not known. */
  private final long ageNanos;

  /**
   * Whether the value is from a transaction that was open when it was hit. Others cannot read what
   * that wrote.
   */
  public final boolean uncommitted;

  private final long beganMillis = System.currentTimeMillis();
  private @Nullable Finding finding;

  public Comparison(Verifier verifier, Object id, @Nullable Object cached, Origin origin) {
    this.verifier = verifier;
    this.id = id;
    this.cached = cached;
    method = origin.inspector();
    load = verifier.records.loadOf(origin);
    record = verifier.records.of(id, cached);
    BooleanSupplier open = record == null ? null : record.uncommitted();
    uncommitted = open != null && open.getAsBoolean();
    ageNanos = record == null ? -1 : verifier.engine.nanoTime() - record.storedAt();
  }

  /**
   * Compares the hit with the method's result. A verdict of stale or of a wrong key still has to be
   * confirmed.
   */
  public Verdict judge(@Nullable Object fresh) {
    Content.Match match =
        Content.compare(cached, fresh, beganMillis, Math.max(0, ageNanos / 1_000_000));
    boolean mutated = record != null && record.differsFrom(cached);
    if (match == Content.Match.SAME) {
      verifier.harmlessDifferences.addAll(differences());
      if (mutated && record != null) {
        // The application has changed the object and the source alike.
        verifier.records.put(
            id,
            EntryRecords.Entry.of(
                cached, record.storedAt(), record.load(), null, record.uncommitted()));
      }
      return Verdict.FRESH;
    }
    if (match == Content.Match.UNKNOWN) {
      return Verdict.UNKNOWN;
    }
    if (mutated) {
      return found(
          Verdict.MUTATED,
          FindingCode.MUTATED_VALUE,
          "A caller changed the cached object, so other callers got the changed one. Set copy: true on the cache, or cache an immutable type.");
    }
    Difference cause =
        differences().stream()
            .filter(difference -> explains(difference, fresh))
            .findFirst()
            .orElse(null);
    if (cause == null) {
      return found(
          Verdict.STALE,
          FindingCode.STALE_VALUE,
          "A hit differed from the method's fresh result, so the data changes without an eviction. Add @CacheEvict to whatever changes it, or set a shorter ttl.");
    }
    return cause instanceof OtherMethod other
        ? found(
            Verdict.WRONG_KEY,
            FindingCode.KEY_COLLISION,
            "It shares entries with "
                + Finding.shortNameOf(other.storer.method)
                + " but gives other results, so each gets the other's. Give them different caches, or a different prefix in their keys.")
        : found(
            Verdict.WRONG_KEY,
            FindingCode.ARGUMENT_NOT_IN_KEY,
            "Calls that differ in "
                + nameOf(((Argument) cause).position)
                + " share an entry but have different results, so one caller gets another's. Add that argument to the key.");
  }

  /** Returns how this call differs from the one that stored the entry. */
  private List<Difference> differences() {
    EntryRecords.Load first = record == null ? null : record.load();
    if (first == null) {
      return List.of();
    }
    if (!first.method().method.equals(method.method)) {
      return first.method().forEachElement || method.forEachElement
          ? List.of()
          : List.of(new OtherMethod(method, first.method()));
    }
    return IntStream.range(0, load.arguments().size())
        .filter(i -> !load.arguments().get(i).equals(first.arguments().get(i)))
        .<Difference>mapToObj(i -> new Argument(method, i))
        .toList();
  }

  /**
   * Tells whether a difference between the calls, and not a change in the source, is why their
   * results differ. If this same call stored the value before, its result then and now settles
   * that. Otherwise we assume so, unless the difference has been harmless before.
   */
  private boolean explains(Difference difference, @Nullable Object fresh) {
    EntryRecords.Entry earlier = record == null ? null : record.replaced();
    return (earlier != null && load.equals(earlier.load()))
        ? !earlier.differsFrom(fresh)
        : !verifier.harmlessDifferences.contains(difference);
  }

  private String nameOf(int position) {
    String[] names = new DefaultParameterNameDiscoverer().getParameterNames(method.method);
    return names != null && position < names.length
        ? "the argument " + names[position]
        : "argument #p" + position;
  }

  private Verdict found(Verdict verdict, FindingCode code, String message) {
    finding = new Finding(code, verifier.cache, method.name, message);
    return verdict;
  }

  /** Tells whether a second run has given what the first did. */
  public boolean repeats(@Nullable Object first, @Nullable Object second) {
    return Content.compare(first, second, beganMillis, 0) != Content.Match.DIFFERENT;
  }

  /** Confirms a verdict without a second run, by what the last such call has given. */
  public Verdict confirmByLastRun(Verdict verdict, @Nullable Object fresh) {
    if (verifier.unconfirmed.size() >= MAX_UNCONFIRMED) {
      verifier.unconfirmed.clear();
    }
    Fingerprint last = verifier.unconfirmed.put(List.of(id, load), Content.of(fresh));
    return last == null
        ? Verdict.UNKNOWN
        : Content.differs(last, fresh) ? Verdict.VARYING : verdict;
  }

  /** Hears of the value that now stands in the place of the wrong one. */
  public void replacedBy(@Nullable Object value) {
    verifier.record(id, value, load, record == null ? null : record.withoutHistory());
  }

  /** Counts the verdict, and reports the finding that goes with it. */
  public void conclude(Verdict verdict) {
    verifier.staleness.count(verdict, ageNanos);
    if (verdict.isWrong()) {
      verifier.findings.report(requireNonNull(finding));
    }
  }
}
