package dev.twoq.spring.internal.settings;

import static dev.twoq.spring.internal.support.CacheNames.printable;

import dev.twoq.cache.MemoryBudget;
import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.Reconfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.SmartApplicationListener;

/**
 * Reads the settings again when Spring Cloud has changed the environment, and logs what came of it.
 */
public final class SettingsRefresh implements SmartApplicationListener {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** Known by name, so that Spring Cloud is no dependency. */
  private static final String EVENT =
      "org.springframework.cloud.context.environment.EnvironmentChangeEvent";

  private final ReentrantLock lock = new ReentrantLock();
  private final List<CacheRegistry> registries = new CopyOnWriteArrayList<>();

  /**
   * Not asked until it is needed: an application that uses no cache of ours may have wrong ones.
   */
  private final Supplier<TwoQSettings> initial;

  private volatile @Nullable TwoQSettings refreshed;

  public SettingsRefresh(Supplier<TwoQSettings> initial) {
    this.initial = initial;
  }

  /** Adds caches that follow the settings. */
  public void keepInStep(CacheRegistry registry) {
    registries.add(registry);
  }

  /** Returns the last settings that were found to be right. */
  public TwoQSettings current() {
    TwoQSettings last = refreshed;
    return last == null ? initial.get() : last;
  }

  @Override
  public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      if (each.getName().equals(EVENT)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    if (!registries.isEmpty()) {
      lock.lock();
      try {
        refresh();
      } finally {
        lock.unlock();
      }
    }
  }

  private void refresh() {
    TwoQSettings previous = current();
    TwoQSettings next;
    List<Reconfiguration> changes = new ArrayList<>();
    try {
      next = previous.readAgain();
      for (CacheRegistry registry : registries) {
        changes.add(new Reconfiguration(registry, next, next.representatives().toList()));
      }
    } catch (RuntimeException wrong) {
      // Throwing would keep the refresh from the application's other listeners.
      log.error(
          "No cache follows this refresh, because a setting is wrong: "
              + printable(String.valueOf(wrong.getMessage()).replace("\n\n", ". ")));
      return;
    }
    refreshed = next;
    Set<String> needRestart = changedOutsideCaches(previous, next);
    MemoryBudget budget = next.sharedBudget();
    if (budget != null && next.global().get(Setting.BUDGET) instanceof Long bytes) {
      needRestart.remove(Setting.BUDGET.globalName());
      if (!bytes.equals(previous.global().get(Setting.BUDGET))) {
        TwoQSettings.resize(budget, bytes);
      }
    }
    Set<String> ignored = new TreeSet<>(next.ignored());
    previous.ignored().forEach(ignored::remove);
    for (Reconfiguration change : changes) {
      if (!change.registry.isForLibrary()) {
        next.configuredNames().forEach(change.registry::declareIfAllowed);
      }
      for (Reconfiguration.Result result : change.apply()) {
        logApplied(result);
        Map<String, String> proposed = change.registry.proposedFor(result.cache());
        CacheSettings before = previous.cache(result.cache(), proposed);
        CacheSettings after = next.cache(result.cache(), proposed);
        for (String name : result.needRestart()) {
          Setting setting = setting(name);
          after.sourceOf(setting).or(() -> before.sourceOf(setting)).ifPresent(needRestart::add);
        }
        ignored.addAll(overriddenByCode(result, before, after));
      }
    }
    warn("These settings have changed, but need a restart: ", needRestart);
    warn("Ignored since this refresh: ", ignored);
  }

  private Set<String> changedOutsideCaches(TwoQSettings previous, TwoQSettings next) {
    Set<String> names = new TreeSet<>();
    for (Setting setting : Setting.values()) {
      if (isNew(settings -> settings.global().get(setting), previous, next)) {
        names.add(setting.globalName());
      }
    }
    if (isNew(settings -> settings.providerType, previous, next)) {
      names.add("spring.cache.type");
    }
    if (isNew(TwoQSettings::closedSet, previous, next)) {
      names.add(NamedCaches.CLOSED_SET);
    }
    return names;
  }

  private boolean isNew(
      Function<TwoQSettings, @Nullable Object> value, TwoQSettings previous, TwoQSettings next) {
    return !Objects.equals(value.apply(next), value.apply(previous))
        && !Objects.equals(value.apply(next), value.apply(initial.get()));
  }

  private static List<String> overriddenByCode(
      Reconfiguration.Result result, CacheSettings before, CacheSettings after) {
    if (result.offForGood()) {
      return List.of();
    }
    Map<Setting, Object> old = before.values();
    Map<Setting, Object> given = after.values();
    result.goal().values().forEach((name, value) -> given.remove(setting(name), value));
    // Without a cluster no cache is clustered, whatever it says.
    given.remove(Setting.CLUSTERED);
    given.remove(Setting.TTL_JITTER, 0.0);
    return given.keySet().stream()
        .filter(setting -> !Objects.equals(given.get(setting), old.get(setting)))
        .map(
            setting ->
                after.sourceOf(setting).orElseThrow()
                    + " (a customizer overrides it for cache '"
                    + result.cache()
                    + "')")
        .toList();
  }

  private static void logApplied(Reconfiguration.Result result) {
    if (!result.applied().isEmpty()) {
      String changes =
          result.applied().stream()
              .map(
                  name ->
                      setting(name).key
                          + "="
                          + Formats.text(result.goal().values().getOrDefault(name, "none")))
              .collect(Collectors.joining(", "));
      log.info("Refreshed cache '" + printable(result.cache()) + "': " + changes);
    }
  }

  private static Setting setting(String name) {
    return Setting.find(Setting.Scope.CACHE, name).orElseThrow();
  }

  private static void warn(String heading, Set<String> items) {
    if (!items.isEmpty()) {
      log.warn(printable(heading + String.join("; ", items)));
    }
  }
}
