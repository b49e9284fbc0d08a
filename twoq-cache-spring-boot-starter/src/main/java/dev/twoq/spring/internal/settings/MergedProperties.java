package dev.twoq.spring.internal.settings;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.spring.internal.properties.MemorySizes;
import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.Setting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which properties count for one cache: its own over what a library proposes, over the
 * defaults, over Caffeine's, and a higher source over what it contradicts. A contradiction that
 * remains is the builder's to refuse.
 */
final class MergedProperties {
  static final List<Setting> BOUNDS = List.of(Setting.SIZE, Setting.MAX_WEIGHT, Setting.MAX_MEMORY);

  final Map<Setting, Property> properties = new EnumMap<>(Setting.class);

  /** A sentence for each property that gave way to another setting. */
  final List<String> overruled = new ArrayList<>();

  /** For each setting that has been left out, the property that is the reason. */
  private final Map<Setting, Property> causes = new EnumMap<>(Setting.class);

  /** Whether a weigher that the cache has, or inherits, is to give bytes. */
  private final boolean weighsBytes;

  /** Takes {@code twoq.max-memory} too, if that is set. */
  MergedProperties(
      @Nullable Property budget,
      Map<Setting, Property> carriedOver,
      Map<Setting, Property> defaults,
      Map<Setting, Property> proposed,
      Map<Setting, Property> own) {
    Stream.of(carriedOver, defaults, proposed, own).forEach(this::overlay);
    fitToBudget(budget);
    weighsBytes =
        (has(Setting.MAX_MEMORY) || (budget != null && BOUNDS.stream().noneMatch(this::has)))
            && (own.containsKey(Setting.WEIGHER)
                || !(defaults.containsKey(Setting.MAX_WEIGHT)
                    || carriedOver.containsKey(Setting.MAX_WEIGHT)));
    for (Setting setting : List.copyOf(properties.keySet())) {
      Property property = given(setting).orElseThrow();
      if (property.cancels(setting)) {
        leaveOut(setting, property);
      } else if (property.isCarriedOver() && CaffeineSettings.keepsNothing(property)) {
        properties.remove(setting);
        properties.putIfAbsent(
            Setting.ENABLED, new Property(property.name(), "false", property.rank(), null));
      } else {
        var unused = property.value(setting);
      }
    }
    fitWithinTtl(Setting.REFRESH_AFTER, false);
    fitWithinTtl(Setting.NULL_TTL, true);
    // The others may depend on this one.
    leaveOutIfIdle(Setting.NULL_TTL, own);
    List.copyOf(properties.keySet()).forEach(setting -> leaveOutIfIdle(setting, own));
  }

  private void overlay(Map<Setting, Property> level) {
    if (BOUNDS.stream().anyMatch(level::containsKey)) {
      BOUNDS.forEach(properties::remove);
    }
    properties.putAll(level);
    List<Property> bounds =
        BOUNDS.stream()
            .flatMap(bound -> Stream.ofNullable(level.get(bound)))
            .sorted(Comparator.comparingInt(Property::rank))
            .toList();
    if (bounds.size() > 1 && !bounds.get(0).outranks(bounds.get(1))) {
      throw bounds.get(1).refuse(bounds.get(0).name() + " is set too, and a cache has one bound");
    }
    bounds.stream().skip(1).forEach(properties.values()::remove);
  }

  /**
   * A budget takes the place of Caffeine's bound, and must be there for a cache that asks for it.
   */
  private void fitToBudget(@Nullable Property budget) {
    for (Setting bound : BOUNDS) {
      Property property = properties.get(bound);
      if (property == null) {
        continue;
      }
      if (budget != null && property.isCarriedOver()) {
        overrule(bound, budget);
      } else if (budget == null
          && bound == Setting.MAX_MEMORY
          && MemorySizes.isShared(property.text())) {
        throw property.refuse("there is no budget to share. Set " + Setting.BUDGET.globalName());
      }
    }
  }

  /** A ttl never gives way to a lesser setting, unless it is only Caffeine's. */
  private void fitWithinTtl(Setting setting, boolean mayEqual) {
    Property ttl = properties.get(Setting.TTL);
    Property lesser = properties.get(setting);
    if (ttl == null || lesser == null) {
      return;
    }
    int order = ((Duration) lesser.value(setting)).compareTo((Duration) ttl.value(Setting.TTL));
    if (order < 0 || (order == 0 && mayEqual)) {
      return;
    }
    if (ttl.outranks(lesser) || lesser.isCarriedOver()) {
      overrule(setting, ttl);
    } else if (ttl.isCarriedOver()) {
      overrule(Setting.TTL, lesser);
    }
  }

  /**
   * A setting with nothing to act on is left out if it is inherited, or if a higher source took its
   * subject away.
   */
  private void leaveOutIfIdle(Setting setting, Map<Setting, Property> own) {
    Property property = properties.get(setting);
    if (property == null || applies(setting)) {
      return;
    }
    Optional<Property> cause =
        deciders(setting).stream()
            .flatMap(
                other -> given(other).or(() -> Optional.ofNullable(causes.get(other))).stream())
            .filter(other -> other.outranks(property))
            .findFirst();
    if (!own.containsKey(setting)) {
      leaveOut(setting, cause.orElse(property));
    } else {
      cause.ifPresent(higher -> overrule(setting, higher));
    }
  }

  private boolean applies(Setting setting) {
    return switch (setting) {
      case REFRESH_EXECUTOR -> has(Setting.REFRESH_AFTER);
      case WEIGHER -> has(Setting.MAX_WEIGHT) || weighsBytes;
      case NULL_TTL -> get(Setting.ALLOW_NULL_VALUES, Boolean.class).orElse(true);
      case TTL_JITTER, STALE_IF_ERROR -> deciders(setting).stream().anyMatch(this::has);
      default ->
          !setting.isPolicyOption()
              || setting.isUsedBy(
                  get(Setting.POLICY, EvictionPolicy.class).orElse(EvictionPolicy.TWO_Q));
    };
  }

  /** Returns the settings that decide whether this one has anything to act on. */
  private static List<Setting> deciders(Setting setting) {
    return switch (setting) {
      case REFRESH_EXECUTOR -> List.of(Setting.REFRESH_AFTER);
      case WEIGHER -> List.of(Setting.SIZE);
      case NULL_TTL -> List.of(Setting.ALLOW_NULL_VALUES);
      case TTL_JITTER ->
          List.of(Setting.TTL, Setting.EXPIRY, Setting.NULL_TTL, Setting.REFRESH_AFTER);
      case STALE_IF_ERROR ->
          List.of(Setting.TTL, Setting.EXPIRY, Setting.NULL_TTL, Setting.TIME_TO_IDLE);
      default -> List.of(Setting.POLICY);
    };
  }

  private void overrule(Setting setting, Property cause) {
    overruled.add(given(setting).orElseThrow().overruledBy(cause));
    leaveOut(setting, cause);
  }

  private void leaveOut(Setting setting, Property cause) {
    properties.remove(setting);
    causes.put(setting, cause);
  }

  private Optional<Property> given(Setting setting) {
    return Optional.ofNullable(properties.get(setting));
  }

  boolean has(Setting setting) {
    return properties.containsKey(setting);
  }

  <T> Optional<T> get(Setting setting, Class<T> type) {
    return given(setting).map(property -> type.cast(property.value(setting)));
  }
}
