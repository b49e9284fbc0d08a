package dev.twoq.spring.internal.checks;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.findings.ValueTypes;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** The mistakes that show when the annotations on one cache are compared. */
final class KeyChecks {
  /** What else is known of a cache, beside its annotations. */
  interface Surroundings {
    /** Tells whether keys of different types name the same entry if their texts are equal. */
    boolean comparesText(CacheUse use);

    /** Tells whether some bean seems to use this very cache by hand. */
    boolean isUsedByHand(CacheUse use);

    /** Tells whether anything could fill it that we cannot see, such as another service. */
    boolean mayBeFilledUnseen(CacheUse use);
  }

  private final Map<String, List<CacheUse>> fillers;
  private final List<CacheUse> all;
  private final Surroundings surroundings;

  KeyChecks(List<CacheUse> all, Surroundings surroundings) {
    fillers =
        all.stream()
            .filter(use -> use.kind() != CacheUse.Kind.EVICT)
            .collect(Collectors.groupingBy(CacheUse::cache));
    this.all = all;
    this.surroundings = surroundings;
  }

  @Nullable Finding check(CacheUse use) {
    if (!use.byName()) {
      return null;
    }
    List<CacheUse> others = fillers.getOrDefault(use.cache(), List.of());
    return use.kind() == CacheUse.Kind.EVICT ? neverMatches(use, others) : collision(use, others);
  }

  /** Of two methods that collide, the later one in the list gets the finding. */
  @SuppressWarnings("ReferenceEquality")
  private static @Nullable Finding collision(CacheUse use, List<CacheUse> others) {
    for (CacheUse other : others) {
      if (other == use) {
        break;
      }
      if (other.byName()
          && other.hasSameCacheAs(use)
          && (use.kind() == CacheUse.Kind.READ || other.kind() == CacheUse.Kind.READ)
          && requireNonNull(use.key()).collidesWith(requireNonNull(other.key()))
          && isUnconditional(use)
          && isUnconditional(other)
          && areUnrelated(use.valueType(), other.valueType())) {
        return use.finding(
            FindingCode.KEY_COLLISION,
            "It has the same keys as "
                + Finding.shortNameOf(other.method())
                + " but another type of result, so one gets the other's value and a ClassCastException. Give them different caches, or a different prefix in their keys.");
      }
    }
    return null;
  }

  private static boolean isUnconditional(CacheUse use) {
    return use.operation() != null && use.operation().getCondition().isBlank();
  }

  private static boolean areUnrelated(ResolvableType one, ResolvableType other) {
    Class<?> first = ClassUtils.resolvePrimitiveIfNecessary(one.toClass());
    Class<?> second = ClassUtils.resolvePrimitiveIfNecessary(other.toClass());
    if (ValueTypes.isVoid(one) || ValueTypes.isVoid(other)) {
      return false;
    }
    if (Iterable.class.isAssignableFrom(first) && Iterable.class.isAssignableFrom(second)) {
      return areUnrelated(
          one.as(Iterable.class).getGeneric(0), other.as(Iterable.class).getGeneric(0));
    }
    // An entity could implement List, but none does.
    boolean oneIsContainer =
        Stream.of(Collection.class, Map.class)
            .anyMatch(
                container ->
                    container.isAssignableFrom(first) != container.isAssignableFrom(second));
    return oneIsContainer
        ? !first.isAssignableFrom(second) && !second.isAssignableFrom(first)
        : !KeyShape.mayShareInstances(first, second);
  }

  private @Nullable Finding neverMatches(CacheUse evict, List<CacheUse> others) {
    if (fillers.containsKey(BeanUses.ANY_CACHE)) {
      return null;
    }
    if (others.isEmpty()) {
      return neverFilled(evict);
    }
    KeyShape key = evict.key();
    if (key == null
        || others.stream().anyMatch(other -> mayReach(evict, other))
        || isSpare(evict, others)
        || surroundings.isUsedByHand(evict)) {
      return null;
    }
    CacheUse filler = others.get(0);
    return evict.finding(
        FindingCode.EVICT_NEVER_MATCHES,
        "It evicts by "
            + key.describe()
            + ", but "
            + Finding.shortNameOf(filler.method())
            + " stores by "
            + requireNonNull(filler.key()).describe()
            + (key.describe().equals(requireNonNull(filler.key()).describe())
                ? " that differs"
                : "")
            + ", so it never evicts anything and readers get stale values. Give it a key that comes to the same value, or allEntries = true.");
  }

  private boolean mayReach(CacheUse write, CacheUse filler) {
    KeyShape key = write.key();
    return key == null
        || key.mayEqual(requireNonNull(filler.key()), surroundings.comparesText(write));
  }

  /**
   * Tells whether the method's other evictions reach all that is stored, so that nothing goes
   * stale.
   */
  private boolean isSpare(CacheUse evict, List<CacheUse> fillers) {
    List<CacheUse> siblings =
        all.stream()
            .filter(
                use ->
                    use.kind() == CacheUse.Kind.EVICT
                        && use.method().equals(evict.method())
                        && use.hasSameCacheAs(evict))
            .toList();
    return fillers.stream()
        .allMatch(filler -> siblings.stream().anyMatch(sibling -> mayReach(sibling, filler)));
  }

  /** A method that names two caches has not mistaken one for the other. */
  private boolean alsoUses(CacheUse evict, String cache) {
    return all.stream()
        .anyMatch(
            use ->
                use.method().equals(evict.method())
                    && use.kind() == CacheUse.Kind.EVICT
                    && use.cache().equals(cache));
  }

  private @Nullable Finding neverFilled(CacheUse evict) {
    String meant =
        fillers.keySet().stream()
            .filter(name -> looksLike(name, evict.cache()) && !alsoUses(evict, name))
            .sorted()
            .findFirst()
            .orElse(null);
    if (meant == null ? surroundings.mayBeFilledUnseen(evict) : surroundings.isUsedByHand(evict)) {
      return null;
    }
    return evict.finding(
        FindingCode.EVICT_NEVER_MATCHES,
        "Nothing fills this cache, so the eviction has no effect and the entries that it was meant for stay. "
            + (meant == null
                ? "Name the cache that the reading method uses, or remove the annotation."
                : "Correct the name to '" + meant + "'."));
  }

  /**
   * Tells whether two names differ only in case, in punctuation, or by one letter that one of them
   * lacks.
   */
  private static boolean looksLike(String one, String other) {
    String a = lettersOf(one.length() >= other.length() ? one : other);
    String b = lettersOf(one.length() >= other.length() ? other : one);
    return a.equals(b)
        || IntStream.range(0, a.length())
            .anyMatch(
                i ->
                    Character.isLetter(a.charAt(i))
                        && b.equals(a.substring(0, i) + a.substring(i + 1)));
  }

  private static String lettersOf(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_. ]", "");
  }
}
