package dev.twoq.spring.internal.actuator;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import dev.twoq.spring.internal.settings.Formats;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.MimeType;
import org.springframework.util.MimeTypeUtils;

/** The {@code twoq} endpoint. An unknown name gives 404 and creates nothing. */
@WebEndpoint(id = TwoQEndpoint.ID, defaultAccess = Access.READ_ONLY)
public final class TwoQEndpoint {
  public static final String ID = "twoq";
  static final List<String> FIELDS = List.of("size", "recentRatio", "ghostRatio", "policy");

  /** The dashboard's files under {@code twoq/ui/}, with their media types. */
  private static final Map<String, String> DASHBOARD =
      Map.of(
          "dashboard",
          "text/html",
          "dashboard.css",
          "text/css",
          "dashboard.js",
          "text/javascript",
          "card.js",
          "text/javascript",
          "charts.js",
          "text/javascript");

  private final CacheDirectory directory;
  private final boolean writable;

  public TwoQEndpoint(CacheDirectory directory, boolean writable) {
    this.directory = directory;
    this.writable = writable;
  }

  @ReadOperation
  public Map<String, Object> caches() {
    Map<String, Object> caches = new LinkedHashMap<>();
    directory
        .all()
        .forEach((name, cache) -> caches.put(name, Views.cache(cache.core().snapshot())));
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("caches", caches);
    view.put("writable", writable);
    view.put("policies", Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id).toList());
    directory.cluster().ifPresent(cluster -> view.put("cluster", Views.cluster(cluster)));
    return view;
  }

  @ReadOperation
  public @Nullable Map<String, Object> cache(@Selector String name) {
    CacheDirectory.Located cache = directory.find(name);
    return cache == null ? null : Views.cache(cache.core().snapshot());
  }

  /**
   * Serves {@code <name>/advice} and the dashboard, since actuator allows one operation for a path.
   */
  @ReadOperation(
      produces = {
        "application/json",
        "application/*+json",
        "text/html",
        "text/css",
        "text/javascript"
      })
  public WebEndpointResponse<Object> part(@Selector String name, @Selector String part) {
    String mediaType = DASHBOARD.get(part);
    if (name.equals("ui") && mediaType != null) {
      return new WebEndpointResponse<>(
          dashboardFile(part.contains(".") ? part : part + ".html"),
          new MimeType(MimeType.valueOf(mediaType), StandardCharsets.UTF_8));
    }
    CacheDirectory.Located cache = directory.find(name);
    return cache == null || !part.equals("advice")
        ? new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND)
        : new WebEndpointResponse<>(
            AdviceView.of(cache.name(), cache.core()), MimeTypeUtils.APPLICATION_JSON);
  }

  private static ClassPathResource dashboardFile(String file) {
    return new ClassPathResource("dashboard/" + file, TwoQEndpoint.class);
  }

  /**
   * Takes text, so that a bad value's error can name its field. Boot 3.5 knows only Spring's
   * annotation.
   */
  @WriteOperation
  public WebEndpointResponse<Map<String, Object>> retune(
      @Selector String name,
      @org.springframework.lang.Nullable String size,
      @org.springframework.lang.Nullable String recentRatio,
      @org.springframework.lang.Nullable String ghostRatio,
      @org.springframework.lang.Nullable String policy) {
    CacheDirectory.Located cache = directory.find(name);
    if (cache == null) {
      return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND);
    }
    if (size == null && recentRatio == null && ghostRatio == null && policy == null) {
      return badRequest("body", "The body is empty, but it must give at least one of " + FIELDS);
    }
    try {
      Tuning tuning = Tuning.keep();
      tuning = size == null ? tuning : tuning.withSize(parse("size", size, Formats::number));
      tuning =
          recentRatio == null
              ? tuning
              : tuning.withRecentRatio(parse("recentRatio", recentRatio, Formats::ratio));
      tuning =
          ghostRatio == null
              ? tuning
              : tuning.withGhostRatio(parse("ghostRatio", ghostRatio, Formats::ratio));
      tuning =
          policy == null
              ? tuning
              : tuning.withPolicy(parse("policy", policy, EvictionPolicy::parse));
      cache.registry().admin().retune(cache.name(), tuning);
    } catch (InvalidSettingException e) {
      return badRequest(e.setting(), e.getMessage());
    }
    return new WebEndpointResponse<>(Views.cache(cache.core().snapshot()));
  }

  private static <T> T parse(String field, String text, Function<String, T> parser) {
    if (text.length() > 64) {
      throw new InvalidSettingException(
          field, text.substring(0, 64) + "...", "it must have at most 64 characters");
    }
    try {
      return parser.apply(text.strip());
    } catch (InvalidSettingException e) {
      throw new InvalidSettingException(field, text, e.reason());
    }
  }

  static WebEndpointResponse<Map<String, Object>> badRequest(
      String field, @Nullable String message) {
    return new WebEndpointResponse<>(
        new TreeMap<>(Map.of("field", field, "message", String.valueOf(message))),
        WebEndpointResponse.STATUS_BAD_REQUEST);
  }

  @DeleteOperation
  public WebEndpointResponse<Void> clear(@Selector String name) {
    CacheDirectory.Located cache = directory.find(name);
    if (cache == null) {
      return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND);
    }
    cache.registry().admin().clear(cache.name());
    return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
  }
}
