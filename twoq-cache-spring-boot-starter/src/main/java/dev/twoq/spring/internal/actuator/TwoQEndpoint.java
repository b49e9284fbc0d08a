package dev.twoq.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.spring.internal.change.ChangeRequests;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.tags.TagNames;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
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
  static final String KEY = "key";
  static final String TAG = "tag";
  private static final int FORBIDDEN = 403;

  private final CacheDirectory directory;
  private final boolean writable;
  private final ChangeRequests changes;

  public TwoQEndpoint(CacheDirectory directory, boolean writable) {
    this.directory = directory;
    this.writable = writable;
    changes = new ChangeRequests(directory);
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
    directory.budget().ifPresent(budget -> view.put("budget", Map.of("bytes", budget.bytes())));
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
   * Serves {@code <name>/advice}, {@code <name>/entry} and the dashboard, since actuator allows one
   * operation for a path.
   */
  @ReadOperation(
      produces = {
        "application/json",
        "application/*+json",
        "text/html",
        "text/css",
        "text/javascript"
      })
  public WebEndpointResponse<Object> part(
      @Selector String name, @Selector String part, @org.springframework.lang.Nullable Object key) {
    if (part.equals("entry")) {
      WebEndpointResponse<Map<String, Object>> answer = entry(name, KeyParameter.of(key));
      return new WebEndpointResponse<>(
          answer.getBody(), answer.getStatus(), MimeTypeUtils.APPLICATION_JSON);
    }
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

  /** Whether a key is cached says something of the data, so this is no ordinary read. */
  private WebEndpointResponse<Map<String, Object>> entry(String name, KeyParameter key) {
    if (!writable) {
      return new WebEndpointResponse<>(
          Map.of(
              "message",
              "Asking about an entry needs management.endpoint.twoq.access=unrestricted"),
          FORBIDDEN);
    }
    CacheDirectory.Located cache = directory.find(name);
    if (cache == null) {
      return notFound();
    }
    if (key.fault() != null) {
      return badRequest(KEY, key.fault());
    }
    return unlessRefused(
        () ->
            new WebEndpointResponse<>(
                new CacheAdmin(cache.registry())
                    .stateOf(cache.name(), key.values())
                    .map(Views::entry)
                    .orElse(Map.of("present", false))));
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
      @org.springframework.lang.Nullable String enabled,
      @org.springframework.lang.Nullable String ttl,
      @org.springframework.lang.Nullable String scope) {
    CacheDirectory.Located cache = directory.find(cacheName);
    if (cache == null) {
      return notFound();
    }
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("size", size);
    fields.put("recentRatio", recentRatio);
    fields.put("ghostRatio", ghostRatio);
    fields.put("policy", policy);
    fields.put("enabled", enabled);
    fields.put("ttl", ttl);
    fields.values().removeIf(Objects::isNull);
    if (fields.isEmpty()) {
      return badRequest(
          "body",
          "The body is empty, but it must give at least one of " + ChangeRequests.CACHE_FIELDS);
    }
    return unlessRefused(
        () -> {
          boolean sent = changes.changeCache(cache.registry(), cache.managed(), fields, scope);
          return changed(Views.cache(cache.managed()), sent, fields);
        });
  }

  @WriteOperation
  public WebEndpointResponse<Map<String, Object>> resizeBudget(
      @org.springframework.lang.Nullable String maxMemory,
      @org.springframework.lang.Nullable String scope) {
    if (maxMemory == null) {
      return badRequest("body", "The body must give " + ChangeRequests.BUDGET_FIELD);
    }
    Map<String, String> fields = Map.of(ChangeRequests.BUDGET_FIELD, maxMemory);
    return unlessRefused(
        () -> {
          boolean sent = changes.changeBudget(fields, scope);
          return changed(caches(), sent, fields);
        });
  }

  private static WebEndpointResponse<Map<String, Object>> changed(
      Map<String, Object> view, boolean sent, Map<String, String> fields) {
    if (sent) {
      view.put("sent", fields);
    }
    return new WebEndpointResponse<>(view);
  }

  private static WebEndpointResponse<Map<String, Object>> unlessRefused(
      Supplier<WebEndpointResponse<Map<String, Object>>> request) {
    try {
      return request.get();
    } catch (InvalidSettingException e) {
      return badRequest(e.setting(), e.getMessage());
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
      @Selector String cacheName, @org.springframework.lang.Nullable Object key) {
    CacheDirectory.Located cache = directory.find(cacheName);
    if (cache == null) {
      return notFound();
    }
    CacheAdmin admin = new CacheAdmin(cache.registry());
    if (key == null) {
      admin.clear(cache.name());
      return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
    }
    KeyParameter given = KeyParameter.of(key);
    if (given.fault() != null) {
      return badRequest(KEY, given.fault() + ". Leave it out to clear the cache");
    }
    return unlessRefused(
        () -> {
          admin.evict(cache.name(), given.values());
          return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
        });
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
