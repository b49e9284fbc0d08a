package dev.twoq.spring.internal.properties;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.ReflectionUtils;

/**
 * Lists the keys and variables that begin with {@code twoq}, as written, the highest source first.
 */
public final class WrittenProperties {
  /**
   * A byte-order mark sticks to a .properties file's first key, decoded as UTF-8 or as ISO-8859-1.
   */
  private static final Pattern BYTE_ORDER_MARK = Pattern.compile("^(\\x{FEFF}|\\xEF\\xBB\\xBF)");

  private static final Pattern KEY = Pattern.compile("(?is)twoq\\..*");
  private static final Pattern VARIABLE = Pattern.compile("(?i)twoq_[^.]*");

  public final List<Property> all = new ArrayList<>();

  private final List<PropertySource<?>> sources;

  public WrittenProperties(ConfigurableEnvironment environment) {
    sources =
        environment.getPropertySources().stream()
            .filter(
                source ->
                    !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
            .flatMap(WrittenProperties::parts)
            .toList();
    for (int rank = 0; rank < sources.size(); rank++) {
      PropertySource<?> source = sources.get(rank);
      Pattern start = prefixOf(source).orElse(BYTE_ORDER_MARK);
      for (String written : names(source)) {
        String name = start.matcher(written).replaceFirst("");
        if (KEY.matcher(name).matches() || isOurVariable(name, written, source)) {
          String text = Objects.toString(source.getProperty(written), "");
          all.add(
              new Property(
                  name,
                  environment.resolvePlaceholders(text).strip(),
                  rank,
                  OriginLookup.getOrigin(source, written)));
        }
      }
    }
  }

  /** A configuration server may put a base file and its profiles into one source. */
  private static Stream<PropertySource<?>> parts(PropertySource<?> source) {
    return source instanceof CompositePropertySource composite
        ? composite.getPropertySources().stream().flatMap(WrittenProperties::parts)
        : Stream.of(source);
  }

  /**
   * Finds what {@code SpringApplication.setEnvironmentPrefix} puts before each variable. The method
   * that tells belongs to another interface in each generation of Boot.
   */
  private static Optional<Pattern> prefixOf(PropertySource<?> source) {
    Method getter =
        source instanceof SystemEnvironmentPropertySource
            ? ReflectionUtils.findMethod(source.getClass(), "getPrefix")
            : null;
    return Optional.ofNullable(getter)
        .filter(Method::trySetAccessible)
        .map(method -> ReflectionUtils.invokeMethod(method, source))
        .map(prefix -> Pattern.compile("(?i)^" + Pattern.quote(prefix + "_") + "(?=twoq_)"));
  }

  /** A source that cannot list its names is asked for every one that names no cache. */
  private static List<String> names(PropertySource<?> source) {
    return source instanceof EnumerablePropertySource<?> listed
        ? List.of(listed.getPropertyNames())
        : Arrays.stream(Setting.values())
            .map(Setting::globalName)
            .filter(source::containsProperty)
            .toList();
  }

  private static boolean isOurVariable(String name, String written, PropertySource<?> source) {
    return source instanceof SystemEnvironmentPropertySource
        && VARIABLE.matcher(name).matches()
        && !ServiceVariables.includes(written, source);
  }

  /** Returns the rank of the source that gives one of Boot's lists. */
  public int rankOfList(String name) {
    for (int rank = 0; rank < sources.size(); rank++) {
      ConfigurationPropertySource source = ConfigurationPropertySource.from(sources.get(rank));
      if (source != null
          && new Binder(source).bind(name, Bindable.listOf(String.class)).isBound()) {
        return rank;
      }
    }
    return sources.size();
  }
}
