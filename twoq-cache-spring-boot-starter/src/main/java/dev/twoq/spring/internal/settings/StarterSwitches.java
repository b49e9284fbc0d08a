package dev.twoq.spring.internal.settings;

import dev.twoq.spring.internal.findings.CheckMode;
import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.properties.InvalidPropertyException;
import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.PropertyScanner;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.properties.WrittenProperties;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/** The properties that hold even without the starter's own manager. Each is read by itself. */
public final class StarterSwitches {
  private static final List<Setting> ALL =
      List.of(
          Setting.STARTER_ENABLED,
          Setting.INTERCEPTOR_ENABLED,
          Setting.CHECKS,
          Setting.HIBERNATE_ENABLED);

  private StarterSwitches() {}

  /** Returns the names of the properties that only the starter's own manager would read. */
  public static List<String> namesOfManagerProperties(ConfigurableEnvironment environment) {
    return new WrittenProperties(environment)
        .all.stream()
            .map(Property::name)
            .filter(
                name ->
                    ALL.stream()
                        .noneMatch(
                            own -> Formats.loose(own.globalName()).equals(Formats.loose(name))))
            .distinct()
            .toList();
  }

  /** Reads {@code twoq.enabled}. Once that is false, nothing else has to be right. */
  public static boolean isStarterEnabled(Environment environment) {
    return isOn(Setting.STARTER_ENABLED, true, environment);
  }

  /** Reads its one property, since the others count for nothing beside a hand-built manager. */
  public static boolean isInterceptorEnabled(Environment environment) {
    return isStarterEnabled(environment) && isOn(Setting.INTERCEPTOR_ENABLED, true, environment);
  }

  public static boolean isHibernateEnabled(Environment environment) {
    return isStarterEnabled(environment) && isOn(Setting.HIBERNATE_ENABLED, false, environment);
  }

  /** Tells whether the defaults or any cache have {@code track-tables}. It creates no bean. */
  public static boolean isAnyCacheTracked(ConfigurableEnvironment environment) {
    try {
      PropertyScanner found = new PropertyScanner(new WrittenProperties(environment).all);
      return Stream.of(List.of(found.defaults), found.caches.values(), found.looseCaches.values())
          .flatMap(Collection::stream)
          .flatMap(settings -> Stream.ofNullable(settings.get(Setting.TRACK_TABLES)))
          .anyMatch(property -> (boolean) property.value(Setting.TRACK_TABLES));
    } catch (InvalidPropertyException reportedWithTheManager) {
      return false;
    }
  }

  /** Reads {@code twoq.checks}, which holds for a hand-built manager too. */
  public static CheckMode checkMode(Environment environment) {
    return isStarterEnabled(environment)
        ? (CheckMode) read(Setting.CHECKS, "warn", environment)
        : CheckMode.NONE;
  }

  private static boolean isOn(Setting setting, boolean byDefault, Environment environment) {
    return (boolean) read(setting, String.valueOf(byDefault), environment);
  }

  private static Object read(Setting setting, String byDefault, Environment environment) {
    String name = setting.globalName();
    return new Property(name, environment.getProperty(name, byDefault).strip(), 0, null)
        .value(setting);
  }
}
