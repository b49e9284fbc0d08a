package dev.twoq.spring.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.Weigher;
import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.ClusterTransport;
import dev.twoq.spring.internal.properties.InvalidPropertyException;
import dev.twoq.spring.internal.properties.Property;
import dev.twoq.spring.internal.properties.PropertyScanner;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.properties.WrittenProperties;
import dev.twoq.spring.internal.registry.CacheDefinition;
import dev.twoq.spring.internal.registry.CacheDefinitions;
import dev.twoq.spring.internal.registry.CacheSetup;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.support.Slices;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.util.function.SingletonSupplier;

/** The application's {@code twoq.*} properties, checked, and their effect on a manager. */
public final class TwoQSettings implements CacheDefinitions {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** Boot's property, which was read when the provider was chosen. */
  final @Nullable String providerType;

  private final PropertyScanner found;
  private final Map<Setting, Object> global;
  private final List<String> overruled = new ArrayList<>();
  private final NamedCaches names;
  private final OtherProviders others;
  private final ConfigurableEnvironment environment;
  private final ListableBeanFactory beans;

  // These create beans, which a condition that only asks for a setting must not.
  private final SingletonSupplier<OtherProviders.Specification> specification;
  private final SingletonSupplier<CaffeineSettings> caffeine =
      SingletonSupplier.of(this::readCaffeine);

  /** One for the application's life, whatever a refresh says. */
  private final Supplier<@Nullable MemoryBudget> budget;

  public TwoQSettings(ConfigurableEnvironment environment, ListableBeanFactory beans) {
    this(environment, beans, null);
  }

  private TwoQSettings(
      ConfigurableEnvironment environment,
      ListableBeanFactory beans,
      @Nullable TwoQSettings earlier) {
    budget = earlier == null ? SingletonSupplier.of(this::newBudget) : earlier.budget;
    this.environment = environment;
    this.beans = beans;
    providerType = environment.getProperty("spring.cache.type");
    WrittenProperties written = new WrittenProperties(environment);
    found = new PropertyScanner(written.all);
    found.global.entrySet().removeIf(given -> given.getValue().cancels(given.getKey()));
    global = Property.values(found.global);
    leaveOutLoadWaitIfOverruled();
    names =
        new NamedCaches(
            found,
            Binder.get(environment)
                .bind(NamedCaches.CLOSED_SET, Bindable.listOf(String.class))
                .orElse(List.of()),
            written.rankOfList(NamedCaches.CLOSED_SET),
            get(Setting.HIBERNATE_ENABLED, Boolean.class, false));
    others = new OtherProviders(environment, beans);
    specification = SingletonSupplier.of(others::caffeine);
  }

  private void leaveOutLoadWaitIfOverruled() {
    Property mode = found.global.get(Setting.MODE);
    Property wait = found.global.get(Setting.LOAD_WAIT);
    if (mode != null
        && wait != null
        && mode.outranks(wait)
        && clusterMode() != ClusterMode.TWO_LEVEL) {
      global.remove(Setting.LOAD_WAIT);
      overruled.add(wait.overruledBy(mode));
    }
  }

  /** Returns the settings as the environment has them now. These stay as they are. */
  TwoQSettings readAgain() {
    TwoQSettings next = new TwoQSettings(environment, beans, this);
    next.checkValues();
    return next;
  }

  /** Checks every value, even that of a cache which is made much later. */
  private void checkValues() {
    representatives().forEach(this::cache);
  }

  private CaffeineSettings readCaffeine() {
    return new CaffeineSettings(
        specification.obtain().source(),
        specification.obtain().text(),
        found.defaults.containsKey(Setting.WEIGHER)
            || beans.getBeanNamesForType(Weigher.class, true, false).length == 1,
        global.containsKey(Setting.BUDGET)
            || MergedProperties.BOUNDS.stream().anyMatch(found.defaults::containsKey));
  }

  /** Returns a setting that belongs to no cache. */
  public <T> T get(Setting setting, Class<T> type, T fallback) {
    return type.cast(global.getOrDefault(setting, fallback));
  }

  /** Returns those settings that belong to no cache, and that the user gave. */
  Map<Setting, Object> global() {
    return global;
  }

  List<String> configuredNames() {
    return names.configured;
  }

  List<String> closedSet() {
    return names.listed;
  }

  Stream<String> cacheNames() {
    return names.all();
  }

  public ClusterMode clusterMode() {
    return get(Setting.MODE, ClusterMode.class, ClusterMode.NONE);
  }

  public ClusterTransport clusterTransport() {
    return get(Setting.TRANSPORT, ClusterTransport.class, ClusterTransport.REDIS);
  }

  /** Returns the error for a setting that belongs to no cache, and that the user gave. */
  public InvalidPropertyException refuse(Setting setting, String reason) {
    return requireNonNull(found.global.get(setting)).refuse(reason);
  }

  public CacheSettings cache(String name) {
    return cache(name, null);
  }

  /** Takes null for one of Spring's caches; for a library's, see {@link #resolveForLibrary}. */
  CacheSettings cache(String name, @Nullable Map<String, String> proposed) {
    Predicate<Setting> inherited = setting -> proposed == null || setting.isInheritedByLibraries();
    return new CacheSettings(
        new MergedProperties(
            found.global.get(Setting.BUDGET),
            only(caffeine.obtain().defaults, inherited),
            only(found.defaults, inherited),
            proposed == null ? Map.of() : Property.fromCode(proposed),
            only(
                names.propertiesOf(name),
                setting -> proposed == null || !setting.needsOwnValues())),
        beans,
        Slices.isSlice(environment));
  }

  private static Map<Setting, Property> only(Map<Setting, Property> all, Predicate<Setting> kept) {
    Map<Setting, Property> some = new EnumMap<>(Setting.class);
    some.putAll(all);
    some.keySet().removeIf(kept.negate());
    return some;
  }

  /** Stands for every cache: one for the defaults, and each that has properties of its own. */
  Stream<String> representatives() {
    return Stream.concat(Stream.of(CacheSetup.UNNAMED), names.all());
  }

  /** Gives a library's caches their settings and the budget. */
  public void applyToLibrary(CacheSetup setup) {
    applyDefinitions(setup);
    // No manager looks at these, and the library may open its caches only after start-up.
    names.all().filter(name -> !names.isForSpring(name)).forEach(setup::check);
  }

  private void applyDefinitions(CacheSetup setup) {
    checkValues();
    setup.setDefinitions(this);
    MemoryBudget shared = budget.get();
    if (shared != null) {
      setup.setBudget(shared, () -> refuse(Setting.BUDGET, whyNoCacheJoins()));
    }
  }

  /** Gives a manager those, and what concerns only Spring's caches. */
  public void applyTo(CacheSetup setup) {
    applyDefinitions(setup);
    names.configured.stream()
        .filter(names::isForSpring)
        .forEach(name -> setup.configure(name, builder -> {}));
    if (!names.listed.isEmpty()) {
      setup.setCacheNames(names.listed);
    }
    setup.setMaxRuntimeCaches(
        get(Setting.MAX_RUNTIME_CACHES, Integer.class, CacheSetup.DEFAULT_MAX_RUNTIME_CACHES));
    try {
      setup.setTransactionAware(get(Setting.TRANSACTION_AWARE, Boolean.class, false));
    } catch (InvalidSettingException e) {
      throw refuse(Setting.TRANSACTION_AWARE, e.reason());
    }
    names.awaited.forEach(setup::check);
  }

  private @Nullable MemoryBudget newBudget() {
    if (!(global.get(Setting.BUDGET) instanceof Long bytes)) {
      return null;
    }
    warnIfLarge(bytes);
    return MemoryBudget.of(bytes);
  }

  /** Returns null unless the application started with a budget. */
  @Nullable MemoryBudget sharedBudget() {
    return budget.get();
  }

  /** Resizes the budget of a running application. */
  public static void resize(MemoryBudget budget, long bytes) {
    warnIfLarge(bytes);
    budget.resize(bytes);
    log.info("Resized the memory budget to " + bytes + " bytes");
  }

  private static void warnIfLarge(long bytes) {
    if (bytes > Runtime.getRuntime().maxMemory() / 4 * 3) {
      log.warn(
          "twoq.max-memory is "
              + (bytes >> 20)
              + "MB, which is over three quarters of the heap's "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + "MB. Once the caches are full, the application may run out of memory.");
    }
  }

  private String whyNoCacheJoins() {
    CacheSettings defaults = cache(CacheSetup.UNNAMED);
    return "no cache can share it, because "
        + MergedProperties.BOUNDS.stream()
            .flatMap(bound -> defaults.sourceOf(bound).stream())
            .findFirst()
            .map(name -> name + " gives each a bound")
            .orElse("each has a bound of its own, from a property or a customizer")
        + ". Remove that, or give a cache max-memory: shared";
  }

  /** Tells of the memory budget, as a part of a sentence. */
  public String budget() {
    return global.get(Setting.BUDGET) instanceof Long bytes
        ? ", with a memory budget of "
            + (bytes >= 10 << 20 ? (bytes >> 20) + "MB" : (bytes >> 10) + "KB")
        : "";
  }

  /** Tells which of Caffeine's settings have become defaults, as the end of a sentence. */
  public String carriedOver() {
    List<String> inForce = cache(CacheSetup.UNNAMED).carriedOver();
    return inForce.isEmpty()
        ? ""
        : ", with defaults from "
            + specification.obtain().source()
            + ": "
            + String.join(", ", inForce);
  }

  /** Names each setting and bean that has no effect, with the reason or the remedy. */
  public List<String> ignored() {
    Set<String> ignored = new LinkedHashSet<>(caffeine.obtain().ignored);
    ignored.addAll(others.ignored(specification.obtain(), clusterMode() == ClusterMode.TWO_LEVEL));
    ignored.addAll(overruled());
    return List.copyOf(ignored);
  }

  /** The same for our own settings alone, where other providers' may serve other managers. */
  public List<String> overruled() {
    Set<String> ignored = new LinkedHashSet<>(overruled);
    ignored.addAll(names.overruled);
    representatives().forEach(name -> ignored.addAll(cache(name).overruled()));
    found.strayVariables.forEach(
        name -> ignored.add("the variable " + name + " (there is no such setting)"));
    return List.copyOf(ignored);
  }

  @Override
  public CacheDefinition resolve(String name) {
    return cache(name).resolve();
  }

  @Override
  public CacheDefinition resolveForLibrary(String name, Map<String, String> proposed) {
    return cache(name, proposed).resolve();
  }

  @Override
  public void created(String name) {
    List<String> lookalikes =
        names.lookalikes(name).stream().filter(names.configured::contains).toList();
    if (!lookalikes.isEmpty() && !lookalikes.contains(name)) {
      log.warn(
          "Cache '"
              + CacheNames.printable(name)
              + "' does not get the settings of "
              + lookalikes
              + ": a name under twoq.caches must match exactly.");
    }
  }
}
