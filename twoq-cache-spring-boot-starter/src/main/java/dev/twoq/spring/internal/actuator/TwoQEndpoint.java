package dev.twoq.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.settings.Formats;
import dev.twoq.spring.internal.tags.TagNames;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
import org.springframework.util.MimeTypeUtils;

/** The {@code twoq} endpoint. An unknown name gives 404 and creates nothing. */
@WebEndpoint(id = TwoQEndpoint.ID, defaultAccess = Access.READ_ONLY)
public final class TwoQEndpoint {
  public static final String ID = "twoq";
  static final List<String> FIELDS =
      List.of("size", "recentRatio", "ghostRatio", "policy", "enabled");
  static final String KEY = "key";
  static final String TAG = "tag";
  private static final int MAX_KEY_LENGTH = 1000;

  private final CacheDirectory directory;
  private final boolean writable;

  public TwoQEndpoint(CacheDirectory directory, boolean writable) {
    this.directory = directory;
    this.writable = writable;
  }

  @ReadOperation
  public Map<String, Object> caches() {
    Map<String, Object> caches = new LinkedHashMap<>();
    directory.all().forEach((name, cache) -> caches.put(name, Views.cache(cache.managed())));
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("caches", caches);
    view.put("findings", directory.findings().stream().map(Views::finding).toList());
    view.put("writable", writable);
    view.put("policies", Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id).toList());
    directory.cluster().ifPresent(cluster -> view.put("cluster", Views.cluster(cluster)));
    return view;
  }

  @ReadOperation
  public WebEndpointResponse<Object> cache(@Selector String name) {
    CacheDirectory.Located cache = directory.find(name);
    return cache == null
        ? elsewhere(name)
        : new WebEndpointResponse<>(Views.cache(cache.managed()));
  }

  /** Takes the paths that no other operation does, such as those with a final slash. */
  @ReadOperation(produces = "text/html")
  public WebEndpointResponse<Object> elsewhere(
      @Selector(match = Selector.Match.ALL_REMAINING) String... path) {
    return Dashboard.detour(List.of(path)).orElseGet(TwoQEndpoint::notFound);
  }

  private static <T> WebEndpointResponse<T> notFound() {
    return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND);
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
    if (!part.equals("advice")) {
      return Dashboard.file(part)
          .filter(file -> name.equals(Dashboard.FOLDER))
          .orElseGet(TwoQEndpoint::notFound);
    }
    CacheDirectory.Located cache = directory.find(name);
    return cache == null
        ? notFound()
        : new WebEndpointResponse<>(
            AdviceView.of(cache.name(), cache.managed().core()), MimeTypeUtils.APPLICATION_JSON);
  }

  /**
   * Takes text, so that a bad value's error can name its field. Boot 3.5 knows only Spring's
   * annotation.
   */
  @WriteOperation
  public WebEndpointResponse<Map<String, Object>> retune(
      @Selector String cacheName,
      @org.springframework.lang.Nullable String size,
      @org.springframework.lang.Nullable String recentRatio,
      @org.springframework.lang.Nullable String ghostRatio,
      @org.springframework.lang.Nullable String policy,
      @org.springframework.lang.Nullable String enabled) {
    CacheDirectory.Located cache = directory.find(cacheName);
    if (cache == null) {
      return notFound();
    }
    boolean retunes = size != null || recentRatio != null || ghostRatio != null || policy != null;
    if (!retunes && enabled == null) {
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
      Boolean on = enabled == null ? null : parse("enabled", enabled, Formats::bool);
      if (Boolean.TRUE.equals(on)) {
        cache.managed().checkCanBeOn();
      }
      // Only a retuning can still be refused, so it comes first.
      if (retunes) {
        new CacheAdmin(cache.registry()).retune(cache.name(), tuning);
      }
      if (on != null) {
        new CacheAdmin(cache.registry()).switchTo(cache.name(), on);
      }
    } catch (InvalidSettingException e) {
      return badRequest(e.setting(), e.getMessage());
    }
    return new WebEndpointResponse<>(Views.cache(cache.managed()));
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

  /**
   * Evicts one key, or all without one. Actuator lets a parameter replace a selector of the same
   * name, so this one has a name that nobody would give by mistake.
   */
  @DeleteOperation
  public WebEndpointResponse<Map<String, Object>> evict(
      @Selector String cacheName, @org.springframework.lang.Nullable String key) {
    CacheDirectory.Located cache = directory.find(cacheName);
    if (cache == null) {
      return notFound();
    }
    if (key == null) {
      new CacheAdmin(cache.registry()).clear(cache.name());
    } else if (key.isEmpty() || key.length() > MAX_KEY_LENGTH) {
      return badRequest(
          KEY,
          "The key has "
              + key.length()
              + " characters, but it must have 1 to "
              + MAX_KEY_LENGTH
              + ". Leave it out to clear the cache");
    } else {
      new CacheAdmin(cache.registry()).evict(cache.name(), KeyForms.of(key));
    }
    return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
  }

  /** Evicts a tag from the caches of every manager. */
  @DeleteOperation
  public WebEndpointResponse<Map<String, Object>> evictTag(
      @org.springframework.lang.Nullable String tag) {
    try {
      TagNames.check(Objects.toString(tag, ""), "The parameter tag");
    } catch (IllegalArgumentException e) {
      return badRequest(TAG, e.getMessage());
    }
    CacheAdmin.evictTag(directory.managers().values(), requireNonNull(tag));
    return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
  }
}
