package com.example.differential;

import com.example.fleet.Instance;
import com.example.fleet.Tenant;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.SimpleKey;

/** One call on a cache, for one tenant. */
record Step(Kind kind, String tenant, String cache, Object key, Object value) {
  static final List<String> TENANTS = List.of("red", "blue");
  static final List<String> CACHES = List.of("products", "prices", "stock");
  static final List<Object> KEYS =
      List.of(
          "a",
          "café *",
          "7",
          7L,
          new UUID(1, 2),
          DayOfWeek.MONDAY,
          new SimpleKey(1, "b"),
          List.of(3, 4),
          new Sku(5));

  enum Kind {
    PUT,
    EVICT,
    CLEAR,
    PUT_IF_ABSENT,
    EVICT_IF_PRESENT,
    INVALIDATE,
    GET,
    GET_AS_TEXT,
    GET_OR_LOAD,
    CACHEABLE,
    CACHEABLE_SYNC;

    boolean hasLoader() {
      return this == GET_OR_LOAD || this == CACHEABLE_SYNC;
    }
  }

  /** Those that a transaction can hold back. */
  static final List<Kind> DEFERRABLE = List.of(Kind.PUT, Kind.PUT, Kind.EVICT, Kind.CLEAR);

  static Step random(Random random, String tenant, List<Kind> kinds) {
    Kind kind = pick(kinds, random);
    if (kind == Kind.CLEAR || kind == Kind.INVALIDATE) {
      // Rarer than the others, so that the caches fill.
      kind = pick(kinds, random);
    }
    String text = "v" + random.nextInt(1000);
    Object value =
        switch (random.nextInt(6)) {
          case 0 -> null;
          case 1 -> new ArrayList<>(List.of(text));
          default -> text;
        };
    return new Step(kind, tenant, pick(CACHES, random), pick(KEYS, random), value);
  }

  static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Tells whether this is a put under another key with the same text, as 7L has for "7". */
  boolean putsUnderTheTextOf(Step other) {
    return kind == Kind.PUT
        && cache.equals(other.cache)
        && !key.equals(other.key)
        && key.toString().equals(other.key.toString());
  }

  /** Returns what the caller sees: a result, or the type of an exception. */
  String runOn(Instance instance) {
    try {
      return String.valueOf(Tenant.call(tenant, () -> call(instance)));
    } catch (RuntimeException e) {
      return "throws " + e.getClass().getName();
    }
  }

  private Object call(Instance instance) {
    Cache target = instance.manager().getCache(cache);
    if (target == null) {
      return "no such cache";
    }
    // RedisCache answers false to evictIfPresent and invalidate, which stands for "unknown".
    return switch (kind) {
      case PUT -> done(() -> target.put(key, value));
      case EVICT -> done(() -> target.evict(key));
      case CLEAR -> done(target::clear);
      case PUT_IF_ABSENT -> shown(target.putIfAbsent(key, value));
      case EVICT_IF_PRESENT -> done(() -> target.evictIfPresent(key));
      case INVALIDATE -> done(target::invalidate);
      case GET -> shown(target.get(key));
      case GET_AS_TEXT -> target.get(key, String.class);
      case GET_OR_LOAD -> target.get(key, () -> value);
      case CACHEABLE -> instance.catalogue().find(annotatedKey(), this::text);
      case CACHEABLE_SYNC -> instance.catalogue().findOnce(annotatedKey(), this::text);
    };
  }

  /** The annotated methods return text, so they keep clear of the keys that may hold a list. */
  private String annotatedKey() {
    return "annotated" + KEYS.indexOf(key);
  }

  private String text() {
    return value == null ? null : value.toString();
  }

  private static String done(Runnable call) {
    call.run();
    return "done";
  }

  private static String shown(Cache.ValueWrapper wrapper) {
    return wrapper == null ? "absent" : "present: " + wrapper.get();
  }
}
