package dev.twoq.spring.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.internal.cache.CacheDefinition;
import dev.twoq.spring.internal.cache.CallOptions;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ListableBeanFactory;

/** One cache's properties, turned into the builder's settings and the beans that they name. */
public final class CacheSettings {
  private final MergedProperties merged;
  private final Map<Setting, Property> properties;
  private final ListableBeanFactory beans;

  CacheSettings(MergedProperties merged, ListableBeanFactory beans) {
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

  /** Creates the beans that the settings name. */
  @SuppressWarnings({"unchecked", "rawtypes"})
  CacheDefinition resolve() {
    IdentityHashMap<Object, String> names = new IdentityHashMap<>();
    Optional<Expiry> expiry = bean(Setting.EXPIRY, Expiry.class, names);
    Optional<RemovalListener> listener =
        bean(Setting.REMOVAL_LISTENER, RemovalListener.class, names);
    Optional<Weigher> weigher =
        merged.has(Setting.MAX_WEIGHT) && !merged.has(Setting.WEIGHER)
            ? Optional.ofNullable(beans.getBeanProvider(Weigher.class).getIfUnique())
            : bean(Setting.WEIGHER, Weigher.class, names);
    CallOptions options =
        new CallOptions(
            merged.get(Setting.SYNC, Boolean.class).orElse(false),
            bean(Setting.REFRESH_EXECUTOR, Executor.class, names).orElse(null));
    Map<Setting, Object> values = values();
    return new CacheDefinition() {
      @Override
      public boolean isEnabled() {
        return (boolean) values.getOrDefault(Setting.ENABLED, true);
      }

      @Override
      public boolean isClustered() {
        return (boolean) values.getOrDefault(Setting.CLUSTERED, true);
      }

      @Override
      public CallOptions callOptions() {
        return options;
      }

      @Override
      public void applyFallbacksTo(TwoQCacheBuilder<Object, Object> builder) {
        apply(builder, true);
      }

      @Override
      public void applyTo(TwoQCacheBuilder<Object, Object> builder) {
        apply(builder, false);
        expiry.ifPresent(builder::expiry);
        listener.ifPresent(builder::removalListener);
        weigher.ifPresent(builder::weigher);
      }

      private void apply(TwoQCacheBuilder<Object, Object> builder, boolean carriedOver) {
        properties.forEach(
            (setting, property) -> {
              if (property.isCarriedOver() == carriedOver) {
                setting.setter.accept(builder, requireNonNull(values.get(setting)));
              }
            });
      }

      @Override
      public Optional<String> nameOf(Object bean) {
        return Optional.ofNullable(names.get(bean));
      }

      @Override
      public Optional<RuntimeException> explain(InvalidSettingException fault) {
        return restate(fault);
      }
    };
  }

  private <T> Optional<T> bean(
      Setting setting, Class<T> type, IdentityHashMap<Object, String> names) {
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
              T bean = beans.getBean(property.text(), type);
              names.put(bean, property.text());
              return bean;
            });
  }

  /**
   * Restates the builder's complaint with the names and values of the properties, if it is about
   * one.
   */
  private Optional<RuntimeException> restate(InvalidSettingException fault) {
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
