package dev.twoq.spring.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.cache.CacheDefinition;
import dev.twoq.spring.internal.cache.CacheDefinitions;
import dev.twoq.spring.internal.cache.CacheNames;
import dev.twoq.spring.internal.cache.CacheSetup;
import dev.twoq.spring.internal.cache.CallOptions;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/** The application's {@code twoq.*} properties, checked, and their effect on a manager. */
public final class TwoQSettings implements CacheDefinitions {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final PropertyScanner found;
  private final ConfigurableEnvironment environment;
  private final ListableBeanFactory beans;

  public TwoQSettings(ConfigurableEnvironment environment, ListableBeanFactory beans) {
    this.environment = environment;
    this.beans = beans;
    found = new PropertyScanner(environment);
    found.global.forEach((setting, property) -> property.value(setting));
  }

  /** Reads {@code twoq.enabled}. Once that is false, nothing else has to be right. */
  public static boolean isStarterEnabled(Environment environment) {
    return isOn(Setting.STARTER_ENABLED, environment);
  }

  /** Reads its one property, since the others count for nothing beside a hand-built manager. */
  public static boolean isInterceptorEnabled(Environment environment) {
    return isStarterEnabled(environment) && isOn(Setting.INTERCEPTOR_ENABLED, environment);
  }

  private static boolean isOn(Setting setting, Environment environment) {
    String name = setting.globalName();
    return (boolean)
        new Property(name, environment.getProperty(name, "true").strip(), 0, null).value(setting);
  }

  /** Returns a setting that belongs to no cache. */
  public <T> T get(Setting setting, Class<T> type, T fallback) {
    Property property = found.global.get(setting);
    return property == null ? fallback : type.cast(property.value(setting));
  }

  public ClusterMode clusterMode() {
    return get(Setting.MODE, ClusterMode.class, ClusterMode.NONE);
  }

  /** Returns the error for a setting that belongs to no cache, and that the user gave. */
  public InvalidPropertyException refuse(Setting setting, String reason) {
    return requireNonNull(found.global.get(setting)).refuse(reason);
  }

  public CacheSettings cache(String name) {
    Map<Setting, Property> own = new EnumMap<>(Setting.class);
    own.putAll(found.caches.getOrDefault(name, Map.of()));
    found
        .looseCaches
        .getOrDefault(Setting.loose(name), Map.of())
        .forEach(
            (setting, variable) ->
                own.merge(setting, variable, (a, b) -> a.rank() < b.rank() ? a : b));
    return new CacheSettings(found.defaults, own, beans);
  }

  public void applyTo(CacheSetup setup) {
    List<String> listed =
        Binder.get(environment)
            .bind("spring.cache.cache-names", Bindable.listOf(String.class))
            .orElse(List.of());
    checkNames(listed);
    // Every value is checked now, even that of a cache which is switched off or made much later.
    Stream.of(Set.of(CacheSetup.UNNAMED), found.caches.keySet(), found.looseCaches.keySet())
        .flatMap(Set::stream)
        .forEach(this::cache);
    setup.setDefinitions(this);
    found.caches.keySet().forEach(name -> setup.configure(name, builder -> {}));
    if (!listed.isEmpty()) {
      setup.setCacheNames(listed);
    }
    setup.setMaxRuntimeCaches(
        get(Setting.MAX_RUNTIME_CACHES, Integer.class, CacheSetup.DEFAULT_MAX_RUNTIME_CACHES));
    try {
      setup.setTransactionAware(get(Setting.TRANSACTION_AWARE, Boolean.class, false));
    } catch (InvalidSettingException e) {
      throw refuse(Setting.TRANSACTION_AWARE, e.reason());
    }
    found.looseCaches.keySet().stream()
        .filter(loose -> known(listed, loose).isEmpty())
        .forEach(setup::check);
    if (environment.containsProperty("spring.cache.caffeine.spec")) {
      log.warn(
          "spring.cache.caffeine.spec is ignored, because twoq-cache is the cache provider. Move its settings to twoq.defaults, or set spring.cache.type=caffeine to keep Caffeine.");
    }
  }

  private void checkNames(List<String> listed) {
    String closedSet = "spring.cache.cache-names allows only " + listed;
    found.caches.forEach(
        (name, own) -> {
          if (!listed.isEmpty() && !listed.contains(name)) {
            throw own.values().stream()
                .findFirst()
                .orElse(new Property("twoq.caches." + name, "", 0, null))
                .refuse(closedSet);
          }
        });
    found.looseCaches.forEach(
        (loose, own) -> {
          List<String> meant = known(listed, loose);
          Property variable = own.values().iterator().next();
          if (meant.size() > 1) {
            throw variable.refuse(
                "it could mean any of the caches "
                    + meant
                    + ". Set it as a property, which keeps the name's spelling");
          }
          if (meant.isEmpty() && !listed.isEmpty()) {
            throw variable.refuse(closedSet);
          }
        });
  }

  /** Returns the named caches that differ from this name at most in case and punctuation. */
  private List<String> known(List<String> listed, String name) {
    return Stream.concat(listed.stream(), found.caches.keySet().stream())
        .distinct()
        .filter(other -> Setting.loose(other).equals(Setting.loose(name)))
        .toList();
  }

  @Override
  public CacheDefinition resolve(String name) {
    CacheSettings settings = cache(name);
    Consumer<TwoQCacheBuilder<Object, Object>> resolved = settings.resolve();
    CallOptions options = settings.resolveCallOptions();
    return new CacheDefinition() {
      @Override
      public CallOptions callOptions() {
        return options;
      }

      @Override
      public boolean isEnabled() {
        // Asked once for each cache that is created, whereas racing threads may each resolve it.
        warnOfLookalikes(name);
        return settings.flag(Setting.ENABLED);
      }

      @Override
      public boolean isClustered() {
        return settings.flag(Setting.CLUSTERED);
      }

      @Override
      public void applyTo(TwoQCacheBuilder<Object, Object> builder) {
        resolved.accept(builder);
      }

      @Override
      public Optional<RuntimeException> explain(InvalidSettingException fault) {
        return settings.explain(fault);
      }
    };
  }

  private void warnOfLookalikes(String name) {
    List<String> lookalikes = known(List.of(), name);
    if (!lookalikes.isEmpty() && !lookalikes.contains(name)) {
      log.warn(
          "Cache '"
              + CacheNames.printable(name)
              + "' does not get the settings of "
              + lookalikes
              + ": a name under twoq.caches must match exactly.");
    }
  }
}
