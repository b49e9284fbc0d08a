package dev.twoq.spring.internal.tables;

import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.managers.ManagerFinder;
import dev.twoq.spring.internal.managers.RegistryCustomizer;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tables.effects.Databases;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.tables.jdbc.Surroundings;
import dev.twoq.spring.internal.tables.jdbc.WatchedSource;
import dev.twoq.spring.internal.tables.sessions.Sessions;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.PriorityOrdered;

/**
 * The one bean of {@code track-tables}. If any cache has that setting it wraps each {@code
 * DataSource}, ahead of other libraries so that it sees the SQL which they pass on. Otherwise it
 * does nothing.
 */
public final class TableTracker
    implements ReadTracker.Factory,
        RegistryCustomizer,
        BeanPostProcessor,
        PriorityOrdered,
        SmartInitializingSingleton {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** The name under which instances tell each other of DDL, with the version of this format. */
  private static final String SCHEMA_TOPIC = "\u0001twoq:schema:1";

  private final ConfigurableListableBeanFactory beans;
  private final boolean enabled;
  private final ManagerEvictions evictions = new ManagerEvictions();
  private final Surroundings surroundings;
  private final Set<String> seen = ConcurrentHashMap.newKeySet();

  /** Those that were made during start-up. */
  private final Map<String, WatchedSource> sources = new ConcurrentHashMap<>();

  /** Takes whether any cache has the setting. */
  public TableTracker(ConfigurableListableBeanFactory beans, boolean enabled, LongSupplier clock) {
    this.beans = beans;
    this.enabled = enabled;
    surroundings =
        new Surroundings(
            new Databases(() -> evictions.committed(TableTags.WRITE_ALL), clock),
            new Sessions(),
            evictions);
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (enabled) {
      surroundings.sessions().watchIfPersistenceUnit(bean);
    }
    return bean;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!enabled || !(bean instanceof DataSource source)) {
      return bean;
    }
    seen.add(name);
    if (bean instanceof ScopedObject || WatchedSource.isWatched(source)) {
      return bean;
    }
    WatchedSource watched = new WatchedSource(source, surroundings);
    sources.putIfAbsent(name, watched);
    return watched.proxy;
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  @Override
  public void customize(CacheRegistry registry) {
    if (enabled && !registry.isForLibrary()) {
      evictions.add(registry.tags());
    }
  }

  @Override
  public void afterSingletonsInstantiated() {
    if (!enabled) {
      return;
    }
    Collection<CacheRegistry> registries = new ManagerFinder().registries(beans).values();
    registries.forEach(this::customize);
    registries.stream()
        .flatMap(each -> Stream.ofNullable(each.cluster()))
        .findFirst()
        .ifPresent(this::shareSchemaChanges);
    evictions.start();
    // A migration may have had a connection of its own.
    surroundings.databases().changes.outdateCatalogues();
    sources.values().forEach(WatchedSource::startAfresh);
    for (String name : sourceNames()) {
      if (!seen.contains(name)
          && (beans.containsSingleton(name) || !beans.containsLocalBean(name))) {
        log.warn(
            "The DataSource '"
                + name
                + "' was made too early to be watched, or in a parent context. What is read and written through it is not tracked.");
      }
    }
  }

  private void shareSchemaChanges(ClusterSupport cluster) {
    Databases databases = surroundings.databases();
    Consumer<String> others = cluster.exchangeChanges(SCHEMA_TOPIC, name -> databases.suspectAll());
    databases.changes.listener = () -> others.accept("ddl");
    if (databases.changes.version() > 0) {
      others.accept("ddl");
    }
  }

  private String[] sourceNames() {
    return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
        beans, DataSource.class, true, false);
  }

  @Override
  public Optional<String> whatIsMissing() {
    if (!enabled) {
      return Optional.of("a restart, since no cache had it when the DataSource was made");
    }
    return seen.isEmpty() && sourceNames().length == 0
        ? Optional.of("a DataSource bean")
        : Optional.empty();
  }

  @Override
  public ReadTracker track(LocalStore cache, @Nullable Findings findings) {
    return new TrackedCache(cache, findings, surroundings.sessions());
  }
}
