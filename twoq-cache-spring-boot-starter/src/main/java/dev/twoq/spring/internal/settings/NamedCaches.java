package dev.twoq.spring.internal.settings;

import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.PropertyScanner;
import dev.twoq.spring.internal.properties.Setting;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The caches that the configuration names, held against {@code spring.cache.cache-names}. */
final class NamedCaches {
  static final String CLOSED_SET = "spring.cache.cache-names";

  /** The closed set, or none. */
  final List<String> listed;

  /** The caches under {@code twoq.caches} that may exist. */
  final List<String> configured = new ArrayList<>();

  /** The names in variables that fit no named cache, and so wait for one made at run time. */
  final List<String> awaited = new ArrayList<>();

  /** A sentence for each cache whose settings a higher source has made idle. */
  final List<String> overruled = new ArrayList<>();

  private final PropertyScanner found;
  private final int rankOfList;
  private final boolean open;

  /** Takes whether Hibernate has regions, whose names the closed set does not limit. */
  NamedCaches(PropertyScanner found, List<String> listed, int rankOfList, boolean hasRegions) {
    open = listed.isEmpty() || hasRegions;
    this.found = found;
    this.listed = listed;
    this.rankOfList = rankOfList;
    found.caches.forEach(
        (name, own) -> {
          if (open || listed.contains(name)) {
            configured.add(name);
          } else {
            exclude(name, own.values());
          }
        });
    found.looseCaches.forEach((loose, own) -> place(loose, own.values()));
  }

  /** Tells whether the closed set, if there is one, lets a manager have this cache. */
  boolean isForSpring(String name) {
    return listed.isEmpty() || listed.contains(name);
  }

  private void place(String loose, Collection<Property> variables) {
    List<String> meant = lookalikes(loose);
    if (meant.size() > 1) {
      throw variables
          .iterator()
          .next()
          .refuse(
              "it could mean any of the caches "
                  + meant
                  + ". Set it as a property, which keeps the name's spelling");
    }
    if (meant.isEmpty() && open) {
      awaited.add(loose);
    } else if (meant.isEmpty()) {
      exclude(loose, variables);
    }
  }

  private void exclude(String name, Collection<Property> own) {
    String reason = CLOSED_SET + " allows only " + listed;
    if (own.isEmpty()) {
      throw new Property("twoq.caches." + name, "", 0, null).refuse(reason);
    }
    for (Property property : own) {
      if (property.rank() <= rankOfList) {
        throw property.refuse(reason);
      }
    }
    overruled.add("twoq.caches." + name + ".* (" + reason + ")");
  }

  /** Returns the named caches that differ from this name at most in case and punctuation. */
  List<String> lookalikes(String name) {
    return Stream.concat(listed.stream(), configured.stream())
        .distinct()
        .filter(other -> Formats.loose(other).equals(Formats.loose(name)))
        .toList();
  }

  /** Returns a cache's own properties and variables; of two for one setting, the higher. */
  Map<Setting, Property> propertiesOf(String name) {
    Map<Setting, Property> own = new EnumMap<>(Setting.class);
    own.putAll(found.caches.getOrDefault(name, Map.of()));
    found
        .looseCaches
        .getOrDefault(Formats.loose(name), Map.of())
        .forEach(
            (setting, variable) -> own.merge(setting, variable, (a, b) -> a.outranks(b) ? a : b));
    return own;
  }

  /** Returns a name for each set of properties that a cache may come to have. */
  Stream<String> all() {
    return Stream.of(listed, configured, awaited).flatMap(List::stream).distinct();
  }
}
