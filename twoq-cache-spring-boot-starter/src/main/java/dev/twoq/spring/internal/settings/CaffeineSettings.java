package dev.twoq.spring.internal.settings;

import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.Setting;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.boot.convert.DurationStyle;

/** A Caffeine specification as defaults for our caches. Reading it needs no Caffeine class. */
final class CaffeineSettings {
  private static final Pattern ZERO = Pattern.compile("[+-]?[0_]+");
  private static final Pattern UNDERSCORES = Pattern.compile("(?<=\\d)_+(?=\\d)");

  private static final Map<String, Setting> EQUIVALENTS =
      Map.of(
          "maximumSize", Setting.SIZE,
          "maximumWeight", Setting.MAX_WEIGHT,
          "expireAfterWrite", Setting.TTL,
          "expireAfterAccess", Setting.TIME_TO_IDLE,
          "refreshAfterWrite", Setting.REFRESH_AFTER);

  final Map<Setting, Property> defaults = new EnumMap<>(Setting.class);

  /** What is not carried over, each with what to do about it. */
  final List<String> ignored = new ArrayList<>();

  private final String source;

  /**
   * Reads a specification, which is empty if there is none.
   *
   * @param source what a message calls it
   * @param canWeigh whether the defaults would find a weigher
   * @param bounded whether the defaults have a bound of their own
   */
  CaffeineSettings(String source, String specification, boolean canWeigh, boolean bounded) {
    this.source = source;
    for (String option : specification.split(",", -1)) {
      String[] parts = option.split("=", 2);
      read(parts[0].strip(), parts.length == 1 ? "" : parts[1].strip());
    }
    Property maxWeight = defaults.get(Setting.MAX_WEIGHT);
    if (maxWeight != null && !canWeigh && !keepsNothing(maxWeight)) {
      defaults.remove(Setting.MAX_WEIGHT);
      ignored.add(maxWeight.name() + " (declare one dev.twoq.cache.Weigher bean)");
    } else if (!specification.isBlank()
        && !bounded
        && maxWeight == null
        && !defaults.containsKey(Setting.SIZE)) {
      ignored.add(
          "the lack of a maximum in "
              + source
              + " (every cache has a bound, by default 10000 entries: set twoq.defaults.size)");
    }
  }

  private void read(String option, String value) {
    String name = option + " in " + source;
    Setting setting = EQUIVALENTS.get(option);
    if (setting != null) {
      Property property =
          new Property(
              name, UNDERSCORES.matcher(value).replaceAll(""), Property.CARRIED_OVER, null);
      if (setting == Setting.REFRESH_AFTER || !keepsNothing(property)) {
        var unused = property.value(setting);
      }
      if (defaults.put(setting, property) != null) {
        throw property.refuse("it is given twice");
      }
      return;
    }
    switch (option) {
      // Statistics are always on, and the table grows as it fills.
      case "", "recordStats", "initialCapacity" -> {}
      case "weakKeys", "weakValues", "softValues", "keyStrength", "valueStrength" ->
          ignored.add(
              name + " (keys and values are held strongly: bound the cache by size or max-memory)");
      case "expiry" ->
          ignored.add(name + " (name a dev.twoq.cache.Expiry bean in twoq.defaults.expiry)");
      case "removalListener", "evictionListener" ->
          ignored.add(
              name
                  + " (name a dev.twoq.cache.RemovalListener bean in twoq.defaults.removal-listener)");
      default -> ignored.add(name + " (it is no option that twoq-cache knows: check its spelling)");
    }
  }

  /** With a bound or a lifetime of zero, Caffeine is as good as switched off. */
  static boolean keepsNothing(Property property) {
    try {
      return ZERO.matcher(property.text()).matches()
          || DurationStyle.detectAndParse(property.text()).isZero();
    } catch (IllegalArgumentException noDuration) {
      return false;
    }
  }
}
