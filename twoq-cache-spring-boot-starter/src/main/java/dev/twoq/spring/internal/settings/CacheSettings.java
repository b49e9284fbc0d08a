package dev.twoq.spring.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.properties.InvalidPropertyException;
import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.CacheDefinition;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tracing.LoadObservers;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ListableBeanFactory;

/** One cache's properties, turned into the builder's settings and the beans that they name. */
public final class CacheSettings {
  /** What a test slice uses for a bean that it lacks. It goes without any other. */
  private static final Map<Setting, Object> STAND_INS =
      Map.of(
          Setting.REFRESH_EXECUTOR, (Executor) Runnable::run,
          Setting.WEIGHER, (Weigher<Object, Object>) (key, value) -> 1,
          Setting.EXPIRY, (Expiry<Object, Object>) (key, value) -> null);

  private final MergedProperties merged;
  private final Map<Setting, Property> properties;
  private final ListableBeanFactory beans;
  private final boolean inSlice;

  /** Takes whether the context is a test slice, which has only some of the application's beans. */
  CacheSettings(MergedProperties merged, ListableBeanFactory beans, boolean inSlice) {
    this.inSlice = inSlice;
    this.merged = merged;
    this.beans = beans;
    properties = merged.properties;
  }

  List<String> overruled() {
    return merged.overruled;
  }

  /** Returns the name of the property that gives a setting, as it was written. */
  Optional<String> sourceOf(Setting setting) {
    return Optional.ofNullable(properties.get(setting)).map(Property::name);
  }

  Map<Setting, Object> values() {
    return Property.values(properties);
  }

  /** Creates the beans that the settings name. A cache that is off may lack them. */
  CacheDefinition resolve() {
    try {
      return new ResolvedSettings(this::restate, properties, resolveBeans(), List.of());
    } catch (InvalidPropertyException missing) {
      if (merged.get(Setting.ENABLED, Boolean.class).orElse(true)) {
        throw missing;
      }
      return new CacheDefinition() {
        @Override
        public boolean isEnabled() {
          return false;
        }

        @Override
        public void applyTo(TwoQCacheBuilder<Object, Object> builder) {
          throw missing;
        }
      };
    }
  }

  private Map<Setting, Object> resolveBeans() {
    Map<Setting, Object> found = new EnumMap<>(Setting.class);
    addBean(found, Setting.EXPIRY, Expiry.class);
    addBean(found, Setting.REMOVAL_LISTENER, RemovalListener.class);
    addBean(found, Setting.WEIGHER, Weigher.class);
    addBean(found, Setting.REFRESH_EXECUTOR, Executor.class);
    addBean(found, Setting.COPIER, UnaryOperator.class);
    addIfOn(
        found,
        Setting.OBSERVE,
        () -> LoadObservers.whatIsMissing(beans),
        () -> LoadObservers.of(beans));
    Supplier<ReadTracker.Factory> trackers = () -> beans.getBean(ReadTracker.Factory.class);
    addIfOn(found, Setting.TRACK_TABLES, () -> trackers.get().whatIsMissing(), trackers);
    if (merged.has(Setting.MAX_WEIGHT) && !merged.has(Setting.WEIGHER)) {
      beans.getBeanProvider(Weigher.class).ifUnique(only -> found.put(Setting.WEIGHER, only));
      if (inSlice) {
        found.putIfAbsent(Setting.WEIGHER, STAND_INS.get(Setting.WEIGHER));
      }
    }
    return found;
  }

  /** Adds what serves a switch that is on. A test slice goes without it if something is missing. */
  private void addIfOn(
      Map<Setting, Object> found,
      Setting setting,
      Supplier<Optional<String>> whatIsMissing,
      Supplier<?> server) {
    if (!merged.get(setting, Boolean.class).orElse(false)) {
      return;
    }
    Optional<String> missing = whatIsMissing.get();
    if (missing.isEmpty()) {
      found.put(setting, server.get());
    } else if (!inSlice) {
      throw requireNonNull(properties.get(setting)).refuse("it needs " + missing.get());
    }
  }

  private void addBean(Map<Setting, Object> found, Setting setting, Class<?> type) {
    Property property = properties.get(setting);
    if (property == null) {
      return;
    }
    if (inSlice && !beans.containsBean(property.text())) {
      Optional.ofNullable(STAND_INS.get(setting)).ifPresent(bean -> found.put(setting, bean));
      return;
    }
    if (!beans.containsBean(property.text()) || !beans.isTypeMatch(property.text(), type)) {
      throw property.refuse(
          "it must name a bean of type "
              + type.getName()
              + ". There are: "
              + List.of(beans.getBeanNamesForType(type)));
    }
    found.put(setting, beans.getBean(property.text(), type));
  }

  /** Tells what counts of Caffeine's settings, such as {@code size=500}. */
  List<String> carriedOver() {
    return properties.keySet().stream()
        .filter(setting -> requireNonNull(properties.get(setting)).isCarriedOver())
        .map(
            setting ->
                setting.key
                    + "="
                    + Formats.text(requireNonNull(properties.get(setting)).value(setting)))
        .toList();
  }

  /**
   * Restates the builder's complaint with the names and values of the properties, if it is about
   * one.
   */
  Optional<RuntimeException> restate(InvalidSettingException fault) {
    String reason =
        Pattern.compile("\\b(ttl|[a-z]+(?:[A-Z][a-z]+)+)\\b(, which is \\S+)?")
            .matcher(fault.reason())
            .replaceAll(
                match -> {
                  Optional<Setting> other = Setting.find(Setting.Scope.CACHE, match.group(1));
                  Property given = other.map(properties::get).orElse(null);
                  String plain =
                      other.map(setting -> setting.key).orElse(match.group(1))
                          + Objects.toString(match.group(2), "");
                  return Matcher.quoteReplacement(
                      given == null
                          ? plain
                          : given.name()
                              + (match.group(2) == null
                                  ? ""
                                  : ", which is '" + given.text() + "'"));
                });
    String hint =
        fault.setting().equals("maxWeight")
            ? ". Declare one bean of type "
                + Weigher.class.getName()
                + ", or name one in the cache's weigher property"
            : "";
    return Setting.find(Setting.Scope.CACHE, fault.setting())
        .map(properties::get)
        .map(property -> property.refuse(reason + hint));
  }
}
