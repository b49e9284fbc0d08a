package dev.twoq.spring.internal.actuator;

import dev.twoq.cache.Advice;
import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The JSON of a cache's advice, whose field names are a contract. */
final class AdviceView {
  private AdviceView() {}

  static Map<String, Object> of(String name, TwoQCache<?, ?> cache) {
    Advice advice = cache.advice().orElse(null);
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("enabled", advice != null);
    view.put("ready", advice != null && advice.ready());
    if (advice != null) {
      view.put("lookups", advice.lookups());
      view.put("hitRatio", advice.hitRatio());
    }
    view.put("sizes", advice == null ? List.of() : estimates(advice.sizes()));
    view.put("ratios", advice == null ? List.of() : estimates(advice.ratios()));
    view.put("policies", advice == null ? List.of() : estimates(advice.policies()));
    if (advice != null) {
      advice
          .recommendation()
          .ifPresent(
              best -> {
                Map<String, Object> recommendation = estimate(best);
                recommendation.put(
                    "loadsSaved",
                    Math.round((best.hitRatio() - advice.hitRatio()) * (double) advice.lookups()));
                recommendation.put("yaml", yaml(name, best.change(), boundOf(cache.snapshot())));
                view.put("recommendation", recommendation);
              });
    }
    return view;
  }

  private static List<Map<String, Object>> estimates(List<Advice.Estimate> estimates) {
    return estimates.stream().map(AdviceView::estimate).toList();
  }

  private static Map<String, Object> estimate(Advice.Estimate estimate) {
    Map<String, Object> view = fields(estimate.change(), "size", "recentRatio", "ghostRatio");
    view.put("hitRatio", estimate.hitRatio());
    view.put("error", estimate.error());
    return view;
  }

  private static Map<String, Object> fields(
      Tuning change, String size, String recentRatio, String ghostRatio) {
    Map<String, Object> fields = new LinkedHashMap<>();
    change.size().ifPresent(value -> fields.put(size, value));
    change.policy().ifPresent(value -> fields.put("policy", value.id()));
    change.recentRatio().ifPresent(value -> fields.put(recentRatio, value));
    change.ghostRatio().ifPresent(value -> fields.put(ghostRatio, value));
    return fields;
  }

  private static String boundOf(CacheSnapshot cache) {
    return cache.bytes().isPresent() ? "max-memory" : cache.weighted() ? "max-weight" : "size";
  }

  private static String yaml(String name, Tuning change, String bound) {
    StringBuilder yaml =
        new StringBuilder("twoq:\n  caches:\n    ").append(yamlKey(name)).append(":\n");
    fields(change, bound, "recent-ratio", "ghost-ratio")
        .forEach(
            (key, value) ->
                yaml.append("      ").append(key).append(": ").append(value).append('\n'));
    return yaml.toString();
  }

  /** Quotes any name that YAML could read as something else. */
  private static String yamlKey(String name) {
    if (name.matches("(?i)(?!(true|false|yes|no|on|off|null)$)[a-z][\\w.-]*")) {
      return name;
    }
    String escaped =
        Pattern.compile("[\"\\\\\\p{Cc}\\p{Zl}\\p{Zp}]")
            .matcher(name)
            .replaceAll(
                match ->
                    Matcher.quoteReplacement(
                        "\\" + "u" + HexFormat.of().toHexDigits(match.group().charAt(0))));
    return "\"[" + escaped + "]\"";
  }
}
