package dev.twoq.spring.internal.properties;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Every property: its name, where it may stand, and how its text is read. */
public enum Setting {
  STARTER_ENABLED(Scope.ROOT, "enabled", Formats::bool),
  TRANSACTION_AWARE(Scope.ROOT, "transaction-aware", Formats::bool),
  INTERCEPTOR_ENABLED(Scope.ROOT, "interceptor.enabled", Formats::bool),
  CHECKS(Scope.ROOT, "checks", Formats::checkMode),
  HIBERNATE_ENABLED(Scope.ROOT, "hibernate.enabled", Formats::bool),
  MAX_RUNTIME_CACHES(Scope.ROOT, "max-runtime-caches", Formats::smallNumber),
  BUDGET(Scope.ROOT, "max-memory", MemorySizes::budget),

  MODE(Scope.CLUSTER, "mode", Formats::clusterMode),
  TRANSPORT(Scope.CLUSTER, "transport", Formats::clusterTransport),
  NAMESPACE(Scope.CLUSTER, "namespace", Formats::name),
  TIMEOUT(Scope.CLUSTER, "timeout", Formats::timeout),
  LOAD_WAIT(Scope.CLUSTER, "load-wait", Formats::timeout),
  BUFFER_SIZE(Scope.CLUSTER, "buffer-size", Formats::smallNumber),

  ENABLED(Scope.CACHE, "enabled", Formats::bool),
  CLUSTERED(Scope.CACHE, "clustered", Formats::bool),
  SYNC(Scope.CACHE, "sync", Formats::bool),
  REFRESH_EXECUTOR(Scope.CACHE, "refresh-executor", Formats::name),
  VERIFY(Scope.CACHE, "verify", Formats::share),
  VERIFY_LIMIT(Scope.CACHE, "verify-limit", Formats::positiveNumber),
  COPY(Scope.CACHE, "copy", Formats::bool),
  COPIER(Scope.CACHE, "copier", Formats::name),
  IGNORE_FINDINGS(Scope.CACHE, "ignore-findings", Formats::findingCodes),
  OBSERVE(Scope.CACHE, "observe", Formats::bool),
  TRACK_TABLES(Scope.CACHE, "track-tables", Formats::bool),
  WEIGHER(Scope.CACHE, "weigher", Formats::name),
  EXPIRY(Scope.CACHE, "expiry", Formats::name),
  REMOVAL_LISTENER(Scope.CACHE, "removal-listener", Formats::name),
  SIZE("size", Formats::number, TwoQCacheBuilder::size),
  MAX_WEIGHT("max-weight", Formats::weight, TwoQCacheBuilder::maxWeight),
  MAX_MEMORY("max-memory", MemorySizes::bound, MemorySizes::apply),
  POLICY("policy", EvictionPolicy::parse, TwoQCacheBuilder::policy),
  RECENT_RATIO("recent-ratio", Formats::ratio, TwoQCacheBuilder::recentRatio),
  GHOST_RATIO("ghost-ratio", Formats::ratio, TwoQCacheBuilder::ghostRatio),
  K("k", Formats::smallNumber, TwoQCacheBuilder::k),
  PERIOD("period", Formats::number, TwoQCacheBuilder::period),
  QUEUES("queues", Formats::smallNumber, TwoQCacheBuilder::queues),
  LIFETIME("lifetime", Formats::number, TwoQCacheBuilder::lifetime),
  PROTECTED_RATIO("protected-ratio", Formats::ratio, TwoQCacheBuilder::protectedRatio),
  WINDOW_RATIO("window-ratio", Formats::ratio, TwoQCacheBuilder::windowRatio),
  ALLOW_NULL_VALUES("allow-null-values", Formats::bool, TwoQCacheBuilder::allowNullValues),
  TTL("ttl", Formats::duration, TwoQCacheBuilder::ttl),
  TIME_TO_IDLE("time-to-idle", Formats::duration, TwoQCacheBuilder::timeToIdle),
  NULL_TTL("null-ttl", Formats::duration, TwoQCacheBuilder::nullTtl),
  TTL_JITTER("ttl-jitter", Formats::ratio, TwoQCacheBuilder::ttlJitter),
  REFRESH_AFTER("refresh-after", Formats::duration, TwoQCacheBuilder::refreshAfter),
  STALE_IF_ERROR("stale-if-error", Formats::duration, TwoQCacheBuilder::staleIfError),
  LOAD_TIMEOUT("load-timeout", Formats::duration, TwoQCacheBuilder::loadTimeout),
  ADVISOR("advisor", Formats::bool, TwoQCacheBuilder::advisor);

  /** Directly under {@code twoq}; under {@code twoq.cluster}; or under the defaults or a cache. */
  public enum Scope {
    ROOT,
    CLUSTER,
    CACHE
  }

  final Scope scope;
  public final String key;

  @SuppressWarnings("ImmutableEnumChecker") // Stateless method references.
  final Function<String, ?> parser;

  @SuppressWarnings("ImmutableEnumChecker")
  public final BiConsumer<TwoQCacheBuilder<Object, Object>, Object> setter;

  Setting(Scope scope, String key, Function<String, ?> parser) {
    this.scope = scope;
    this.key = key;
    this.parser = parser;
    this.setter = (builder, value) -> {};
  }

  @SuppressWarnings("unchecked")
  <T> Setting(
      String key,
      Function<String, T> parser,
      BiConsumer<TwoQCacheBuilder<Object, Object>, T> setter) {
    this.scope = Scope.CACHE;
    this.key = key;
    this.parser = parser;
    this.setter = (builder, value) -> setter.accept(builder, (T) value);
  }

  public static Stream<Setting> in(Scope scope) {
    return Arrays.stream(values()).filter(setting -> setting.scope == scope);
  }

  /** Finds a setting by its name in kebab, camel, snake or upper case. */
  public static Optional<Setting> find(Scope scope, String name) {
    return in(scope)
        .filter(setting -> Formats.loose(setting.key).equals(Formats.loose(name)))
        .findFirst();
  }

  /** Returns the property's full name; for a cache's setting, that of its default. */
  public String globalName() {
    return switch (scope) {
      case ROOT -> "twoq." + key;
      case CLUSTER -> "twoq.cluster." + key;
      case CACHE -> "twoq.defaults." + key;
    };
  }

  public boolean isUsedBy(EvictionPolicy policy) {
    return policy.settings().stream()
        .anyMatch(name -> Formats.loose(name).equals(Formats.loose(key)));
  }

  public boolean isPolicyOption() {
    return Arrays.stream(EvictionPolicy.values()).anyMatch(this::isUsedBy);
  }

  /**
   * Tells whether Hibernate's regions and JCache's caches inherit this from the defaults. The other
   * settings concern annotated methods, or name beans that expect the application's own values.
   */
  public boolean isInheritedByLibraries() {
    return isPolicyOption()
        || Set.of(
                ENABLED,
                CLUSTERED,
                SIZE,
                MAX_MEMORY,
                POLICY,
                TTL,
                TTL_JITTER,
                TIME_TO_IDLE,
                ADVISOR)
            .contains(this);
  }

  /**
   * Tells whether it passes values to a bean. A library's caches hold no values that one knows, and
   * have no loads to track.
   */
  public boolean needsOwnValues() {
    return Set.of(EXPIRY, WEIGHER, MAX_WEIGHT, REMOVAL_LISTENER, TRACK_TABLES).contains(this);
  }

  /**
   * Tells whether a cache can cancel an inherited value, or that of a lower source, with "none".
   */
  boolean canBeNone() {
    return isPolicyOption()
        || Set.of(
                BUDGET,
                VERIFY,
                COPIER,
                IGNORE_FINDINGS,
                TTL,
                TTL_JITTER,
                TIME_TO_IDLE,
                NULL_TTL,
                REFRESH_AFTER,
                STALE_IF_ERROR,
                LOAD_TIMEOUT,
                EXPIRY,
                REMOVAL_LISTENER,
                REFRESH_EXECUTOR)
            .contains(this);
  }
}
