package dev.twoq.spring.internal.settings;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.properties.MemorySizes;
import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.CacheDefinition;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tracing.LoadObserver;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * One cache's properties with their beans.
 *
 * @param beans by the setting that names each
 * @param leftOut those of Caffeine's settings that have given way to the application's code
 */
record ResolvedSettings(
    Function<InvalidSettingException, Optional<RuntimeException>> restater,
    Map<Setting, Property> properties,
    Map<Setting, Object> beans,
    List<Setting> leftOut)
    implements CacheDefinition {
  /** What code can contradict, in the order in which it gives way. */
  private static final List<List<Setting>> DROPPABLE_CAFFEINE_SETTINGS =
      List.of(
          List.of(Setting.REFRESH_AFTER),
          List.of(Setting.MAX_WEIGHT),
          List.of(Setting.REFRESH_AFTER, Setting.MAX_WEIGHT),
          List.of(Setting.TTL),
          List.of(Setting.TTL, Setting.MAX_WEIGHT));

  private Object valueOf(Setting setting, Object fallback) {
    Property property = properties.get(setting);
    return property == null ? fallback : property.value(setting);
  }

  private boolean flag(Setting setting, boolean fallback) {
    return (boolean) valueOf(setting, fallback);
  }

  @Override
  public boolean isEnabled() {
    return flag(Setting.ENABLED, true);
  }

  @Override
  public boolean isClustered() {
    return flag(Setting.CLUSTERED, true);
  }

  @Override
  public boolean asksForBudget() {
    Property bound = properties.get(Setting.MAX_MEMORY);
    return bound != null && MemorySizes.isShared(bound.text());
  }

  @Override
  @SuppressWarnings("unchecked")
  public CallOptions callOptions() {
    return new CallOptions(
        flag(Setting.SYNC, false),
        (Executor) beans.get(Setting.REFRESH_EXECUTOR),
        (double) valueOf(Setting.VERIFY, 0.0),
        (int) valueOf(Setting.VERIFY_LIMIT, CallOptions.DEFAULT_VERIFY_LIMIT),
        flag(Setting.COPY, beans.containsKey(Setting.COPIER)),
        (UnaryOperator<Object>) beans.get(Setting.COPIER),
        Set.copyOf((List<FindingCode>) valueOf(Setting.IGNORE_FINDINGS, List.of())),
        (LoadObserver) beans.get(Setting.OBSERVE),
        (ReadTracker.Factory) beans.get(Setting.TRACK_TABLES),
        null);
  }

  @Override
  public void applyFallbacksTo(TwoQCacheBuilder<Object, Object> builder) {
    apply(builder, true);
  }

  @Override
  @SuppressWarnings("unchecked")
  public void applyTo(TwoQCacheBuilder<Object, Object> builder) {
    apply(builder, false);
    beans.forEach(
        (setting, bean) -> {
          if (setting == Setting.EXPIRY) {
            builder.expiry((Expiry<Object, Object>) bean);
          } else if (setting == Setting.REMOVAL_LISTENER) {
            builder.removalListener((RemovalListener<Object, Object>) bean);
          } else if (setting == Setting.WEIGHER && !leftOut.contains(Setting.MAX_WEIGHT)) {
            builder.weigher((Weigher<Object, Object>) bean);
          }
        });
  }

  private void apply(TwoQCacheBuilder<Object, Object> builder, boolean carriedOver) {
    properties.forEach(
        (setting, property) -> {
          if (property.isCarriedOver() == carriedOver && !leftOut.contains(setting)) {
            setting.setter.accept(builder, property.value(setting));
          }
        });
  }

  @Override
  public Map<String, CacheDefinition> withFewerFallbacks() {
    Map<String, CacheDefinition> fewer = new LinkedHashMap<>();
    for (List<Setting> some : DROPPABLE_CAFFEINE_SETTINGS) {
      List<String> names =
          some.stream()
              .map(properties::get)
              .filter(given -> given != null && given.isCarriedOver())
              .map(Property::name)
              .toList();
      if (names.size() == some.size()) {
        fewer.put(
            String.join(" and ", names), new ResolvedSettings(restater, properties, beans, some));
      }
    }
    return fewer;
  }

  @Override
  public Optional<String> nameOf(Object bean) {
    return beans.keySet().stream()
        .filter(setting -> beans.get(setting) == bean)
        .map(properties::get)
        .filter(Objects::nonNull)
        .map(Property::text)
        .findFirst();
  }

  @Override
  public Optional<RuntimeException> explain(InvalidSettingException fault) {
    return restater.apply(fault);
  }
}
