package dev.twoq.spring.internal.change;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.properties.MemorySizes;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagedCache;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A change of one cache's settings. */
final class CacheChange implements Change {
  static final List<String> FIELDS =
      List.of("size", "recentRatio", "ghostRatio", "policy", "enabled", "ttl");

  private static final List<String> TUNING = List.of("size", "recentRatio", "ghostRatio", "policy");

  private final CacheAdmin admin;
  private final String name;
  private final Fields fields;
  private final Set<String> reset = new TreeSet<>();
  private final Tuning tuning;
  private final @Nullable Duration ttl;
  private final @Nullable Boolean on;

  /** Throws {@link InvalidSettingException} unless the cache can take all of it. */
  CacheChange(CacheRegistry registry, ManagedCache cache, Fields fields) {
    fields.checkAllAmong(FIELDS);
    this.fields = fields;
    admin = new CacheAdmin(registry);
    name = cache.cache().getName();
    tuning = readTuning(cache.core().snapshot());
    ttl =
        fields.says("ttl", "none")
            ? null
            : fields.read("ttl", CacheChange::ttl, ". For no ttl, give none").orElse(null);
    if (fields.says("ttl", "none")) {
      cache.checkTtlCanGo();
    }
    on = fields.read("enabled", Formats::bool).orElse(null);
    if (Boolean.TRUE.equals(on)) {
      cache.checkCanBeOn();
    }
    cache.check(tuning);
  }

  private Tuning readTuning(CacheSnapshot cache) {
    Function<String, Long> size =
        cache.bytes().isPresent()
            ? MemorySizes::bytes
            : cache.weighted() ? Formats::weight : Formats::number;
    Tuning sized = fields.read("size", size.andThen(Tuning.keep()::withSize)).orElse(Tuning.keep());
    Tuning recent = withRatio(sized, "recentRatio", Tuning::withRecentRatio);
    Tuning ghost = withRatio(recent, "ghostRatio", Tuning::withGhostRatio);
    return fields.read("policy", EvictionPolicy::parse).map(ghost::withPolicy).orElse(ghost);
  }

  private Tuning withRatio(Tuning before, String field, BiFunction<Tuning, Double, Tuning> with) {
    if (fields.says(field, "default")) {
      reset.add(field);
      return before;
    }
    return fields
        .read(field, text -> with.apply(before, Formats.ratio(text)), ". To reset it, give default")
        .orElse(before);
  }

  private static Duration ttl(String text) {
    Duration ttl = Formats.duration(text);
    // The builder knows the range.
    TwoQCache.builder().ttl(ttl);
    return ttl;
  }

  @Override
  public void apply() {
    if (TUNING.stream().anyMatch(fields::has)) {
      admin.retune(name, tuning, reset);
    }
    if (fields.has("ttl")) {
      admin.setTtl(name, ttl, ttl == null ? "none" : Formats.text(ttl));
    }
    if (on != null) {
      admin.switchTo(name, on);
    }
  }
}
