package dev.twoq.spring.internal.properties;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Sorts the {@code twoq.*} properties by cache and setting, and refuses those that name none.
 *
 * <p>Boot's binder cannot serve here. It reads a cache's name as a relaxed property name, so it
 * loses {@code com.acme.Book}, turns {@code a:b} into {@code ab} and confuses {@code order-lines}
 * with {@code orderLines}, all silently. Here the setting is the last part of a key and the name is
 * all before it.
 */
public final class PropertyScanner {
  private static final Pattern KEY = Pattern.compile("(?is)twoq\\.([^.\\[]*)\\.?(.*)");
  private static final Pattern LIST_ITEM =
      Pattern.compile("(?i)(.*ignore.?findings)(\\[\\d+]|_\\d+_?)");
  private static final Pattern VARIABLE =
      Pattern.compile("(?i)twoq_(?:(caches|defaults|cluster)_)?([^.]*)");

  public final Map<Setting, Property> global = new EnumMap<>(Setting.class);
  public final Map<Setting, Property> defaults = new EnumMap<>(Setting.class);

  /** The caches by their exact names. */
  public final Map<String, Map<Setting, Property>> caches = new LinkedHashMap<>();

  /**
   * The caches of environment variables, which cannot spell case or punctuation, by loose names.
   */
  public final Map<String, Map<Setting, Property>> looseCaches = new LinkedHashMap<>();

  /** Variables outside the sections, which may be meant for something else called twoq. */
  public final List<String> strayVariables = new ArrayList<>();

  public PropertyScanner(List<Property> written) {
    for (Property property : joinLists(written)) {
      Matcher key = KEY.matcher(property.name());
      Matcher variable = VARIABLE.matcher(property.name());
      if (key.matches()) {
        addKey(key.group(1), key.group(2), property);
      } else if (variable.matches()) {
        addVariable(
            Formats.loose(Objects.toString(variable.group(1), "")), variable.group(2), property);
      }
    }
  }

  /** Turns the items of a YAML list into one property with commas. */
  private static Collection<Property> joinLists(List<Property> written) {
    Map<Object, Property> joined = new LinkedHashMap<>();
    for (Property property : written) {
      Matcher item = LIST_ITEM.matcher(property.name());
      if (item.matches()) {
        joined.merge(
            List.of(item.group(1), property.rank()),
            new Property(item.group(1), property.text(), property.rank(), property.origin()),
            (first, next) ->
                new Property(
                    first.name(), first.text() + ", " + next.text(), first.rank(), first.origin()));
      } else {
        joined.put(joined.size(), property);
      }
    }
    return joined.values();
  }

  private void addKey(String section, String rest, Property property) {
    switch (Formats.loose(section)) {
      case "caches" -> addCacheKey(rest, property);
      case "defaults" -> addUnlessEmptySection(defaults, Setting.Scope.CACHE, rest, property);
      case "cluster" -> addUnlessEmptySection(global, Setting.Scope.CLUSTER, rest, property);
      default ->
          add(
              global,
              Setting.Scope.ROOT,
              rest.isEmpty() ? section : section + "." + rest,
              property);
    }
  }

  private void addCacheKey(String path, Property property) {
    int dot = path.lastIndexOf('.');
    boolean hasSetting = dot > 0 && dot > path.lastIndexOf(']');
    String last = hasSetting ? path.substring(dot + 1) : "";
    if (isEmpty(property) && Setting.find(Setting.Scope.CACHE, last).isEmpty()) {
      if (!path.isEmpty()) {
        cache(caches, unbracket(path));
      }
    } else if (hasSetting) {
      add(cache(caches, unbracket(path.substring(0, dot))), Setting.Scope.CACHE, last, property);
    } else {
      throw property.refuse("a cache's settings are written as twoq.caches.<name>.<setting>");
    }
  }

  private void addVariable(String section, String rest, Property property) {
    switch (section) {
      case "caches" -> addCacheVariable(rest, property);
      case "defaults" -> add(defaults, Setting.Scope.CACHE, rest, property);
      case "cluster" -> add(global, Setting.Scope.CLUSTER, rest, property);
      default ->
          Setting.find(Setting.Scope.ROOT, rest)
              .ifPresentOrElse(
                  setting -> global.putIfAbsent(setting, property),
                  () -> strayVariables.add(property.name()));
    }
  }

  /** The longest ending that names a setting is the setting. */
  private void addCacheVariable(String path, Property property) {
    for (int split = path.indexOf('_'); split > 0; split = path.indexOf('_', split + 1)) {
      Optional<Setting> setting = Setting.find(Setting.Scope.CACHE, path.substring(split));
      if (setting.isPresent()) {
        cache(looseCaches, Formats.loose(path.substring(0, split)))
            .putIfAbsent(setting.get(), property);
        return;
      }
    }
    throw unknown(Setting.Scope.CACHE, property);
  }

  private static void addUnlessEmptySection(
      Map<Setting, Property> target, Setting.Scope scope, String name, Property property) {
    if (!name.isEmpty() || !isEmpty(property)) {
      add(target, scope, name, property);
    }
  }

  private static void add(
      Map<Setting, Property> target, Setting.Scope scope, String name, Property property) {
    Setting setting = Setting.find(scope, name).orElseThrow(() -> unknown(scope, property));
    Property earlier = target.putIfAbsent(setting, property);
    if (earlier != null
        && earlier.rank() == property.rank()
        && !earlier.text().equals(property.text())) {
      throw property.refuse(earlier.name() + " sets the same thing to '" + earlier.text() + "'");
    }
  }

  private static InvalidPropertyException unknown(Setting.Scope scope, Property property) {
    String known =
        Setting.in(scope).map(setting -> setting.key).sorted().collect(Collectors.joining(", "));
    return property.refuse(
        "there is no such setting. Allowed here: "
            + known
            + (scope == Setting.Scope.ROOT
                ? ", and the sections defaults, caches and cluster"
                : ""));
  }

  private static boolean isEmpty(Property property) {
    return property.text().isEmpty() || property.text().equals("{}");
  }

  private static Map<Setting, Property> cache(
      Map<String, Map<Setting, Property>> caches, String name) {
    return caches.computeIfAbsent(name, absent -> new EnumMap<>(Setting.class));
  }

  private static String unbracket(String name) {
    return name.startsWith("[") && name.endsWith("]") ? name.substring(1, name.length() - 1) : name;
  }
}
