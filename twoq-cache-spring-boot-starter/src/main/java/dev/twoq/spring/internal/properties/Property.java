package dev.twoq.spring.internal.properties;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCache;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;

/**
 * One value, as the user gave it.
 *
 * @param rank the position of its property source; the lowest wins
 */
public record Property(String name, String text, int rank, @Nullable Origin origin) {

  /** No setting is a secret, but someone may guess at one such as twoq.cluster.password. */
  private static final Pattern SECRET =
      Pattern.compile("(?i).*(password|secret|token|credentials|ur[il])");

  /** The rank of what is carried over from Caffeine, which lies below every property source. */
  public static final int CARRIED_OVER = Integer.MAX_VALUE;

  /**
   * Takes a cache's settings from code, by their names. They lie below every property source too.
   */
  public static Map<Setting, Property> fromCode(Map<String, String> given) {
    Map<Setting, Property> properties = new EnumMap<>(Setting.class);
    given.forEach(
        (name, text) ->
            properties.put(
                Setting.find(Setting.Scope.CACHE, name).orElseThrow(),
                new Property(name, text, CARRIED_OVER - 1, null)));
    return properties;
  }

  public boolean isCarriedOver() {
    return rank == CARRIED_OVER;
  }

  public boolean outranks(Property other) {
    return rank < other.rank;
  }

  /** Names this property, which has given way, and the reason. */
  public String overruledBy(Property cause) {
    return name + " (" + cause.name + " is '" + cause.text + "')";
  }

  /** Reads the text and checks the setting's own range. */
  public Object value(Setting setting) {
    try {
      Object value = setting.parser.apply(text);
      setting.setter.accept(TwoQCache.builder(), value);
      return value;
    } catch (InvalidSettingException e) {
      throw refuse(
          e.reason()
              + (text.isEmpty() && setting.canBeNone() ? ". To have no value, write none" : ""));
    }
  }

  /** Reads each of these into a new map. */
  public static Map<Setting, Object> values(Map<Setting, Property> properties) {
    Map<Setting, Object> values = new EnumMap<>(Setting.class);
    properties.forEach((setting, property) -> values.put(setting, property.value(setting)));
    return values;
  }

  public boolean cancels(Setting setting) {
    return setting.canBeNone() && text.equalsIgnoreCase("none");
  }

  public InvalidPropertyException refuse(String reason) {
    return new InvalidPropertyException(
        name
            + " is '"
            + (SECRET.matcher(name).matches() ? "******" : text)
            + "', but "
            + reason
            + (origin == null ? "" : "\n\nOrigin: " + origin));
  }
}
