package dev.twoq.spring.internal.settings;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Expiry;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.internal.cache.CallOptions;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ListableBeanFactory;

/** One cache's properties, merged field by field with the defaults. */
public final class CacheSettings {
  private final Map<Setting, Property> properties = new EnumMap<>(Setting.class);
  private final Map<Setting, Object> values = new EnumMap<>(Setting.class);
  private final ListableBeanFactory beans;

  CacheSettings(
      Map<Setting, Property> defaults, Map<Setting, Property> own, ListableBeanFactory beans) {
    this.beans = beans;
    checkOneBound(defaults);
    checkOneBound(own);
    properties.putAll(defaults);
    if (own.containsKey(Setting.SIZE) || own.containsKey(Setting.MAX_WEIGHT)) {
      properties.remove(Setting.SIZE);
      properties.remove(Setting.MAX_WEIGHT);
    }
    properties.putAll(own);
    properties.entrySet().removeIf(entry -> entry.getValue().cancels(entry.getKey()));
    properties.forEach((setting, property) -> values.put(setting, property.value(setting)));
    List<Setting> idle =
        properties.keySet().stream()
            .filter(setting -> !own.containsKey(setting) && !applies(setting))
            .toList();
    idle.forEach(properties::remove);
    idle.forEach(values::remove);
  }

  private static void checkOneBound(Map<Setting, Property> level) {
    Property size = level.get(Setting.SIZE);
    Property maxWeight = level.get(Setting.MAX_WEIGHT);
    if (size != null && maxWeight != null) {
      throw maxWeight.refuse(size.name() + " is set too, and a cache has one bound");
    }
  }

  /**
   * An inherited setting that has nothing to act on is left out. On the cache itself it is an
   * error.
   */
  private boolean applies(Setting setting) {
    return switch (setting) {
      case REFRESH_EXECUTOR -> has(Setting.REFRESH_AFTER);
      case WEIGHER -> has(Setting.MAX_WEIGHT);
      case NULL_TTL -> flag(Setting.ALLOW_NULL_VALUES);
      case TTL_JITTER -> hasLifetime() || has(Setting.REFRESH_AFTER);
      case STALE_IF_ERROR -> hasLifetime() || has(Setting.TIME_TO_IDLE);
      default ->
          !setting.isPolicyOption()
              || setting.isUsedBy(
                  get(Setting.POLICY, EvictionPolicy.class).orElse(EvictionPolicy.TWO_Q));
    };
  }

  private boolean hasLifetime() {
    return has(Setting.TTL)
        || has(Setting.EXPIRY)
        || (has(Setting.NULL_TTL) && flag(Setting.ALLOW_NULL_VALUES));
  }

  private boolean has(Setting setting) {
    return properties.containsKey(setting);
  }

  /** Returns a switch that is on by default. */
  public boolean flag(Setting setting) {
    return get(setting, Boolean.class).orElse(true);
  }

  private <T> Optional<T> get(Setting setting, Class<T> type) {
    return Optional.ofNullable(values.get(setting)).map(type::cast);
  }

  /**
   * Creates the beans that the settings name, and returns what gives a builder all the settings.
   */
  @SuppressWarnings({"unchecked", "rawtypes"})
  Consumer<TwoQCacheBuilder<Object, Object>> resolve() {
    Optional<Expiry> expiry = bean(Setting.EXPIRY, Expiry.class);
    Optional<RemovalListener> listener = bean(Setting.REMOVAL_LISTENER, RemovalListener.class);
    Optional<Weigher> weigher =
        has(Setting.MAX_WEIGHT) && !has(Setting.WEIGHER)
            ? Optional.ofNullable(beans.getBeanProvider(Weigher.class).getIfUnique())
            : bean(Setting.WEIGHER, Weigher.class);
    return builder -> {
      values.forEach((setting, value) -> setting.setter.accept(builder, value));
      expiry.ifPresent(builder::expiry);
      listener.ifPresent(builder::removalListener);
      weigher.ifPresent(builder::weigher);
    };
  }

  /** Creates the executor that the settings name, if they do. */
  CallOptions resolveCallOptions() {
    return new CallOptions(
        get(Setting.SYNC, Boolean.class).orElse(false),
        bean(Setting.REFRESH_EXECUTOR, Executor.class).orElse(null));
  }

  private <T> Optional<T> bean(Setting setting, Class<T> type) {
    return Optional.ofNullable(properties.get(setting))
        .map(
            property -> {
              if (!beans.containsBean(property.text())
                  || !beans.isTypeMatch(property.text(), type)) {
                throw property.refuse(
                    "it must name a bean of type "
                        + type.getName()
                        + ". There are: "
                        + List.of(beans.getBeanNamesForType(type)));
              }
              return beans.getBean(property.text(), type);
            });
  }

  /**
   * Restates the builder's complaint with the names and values of the properties, if it is about
   * one.
   */
  Optional<RuntimeException> explain(InvalidSettingException fault) {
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
