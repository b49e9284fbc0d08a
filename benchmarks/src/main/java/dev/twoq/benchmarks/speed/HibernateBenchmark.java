package dev.twoq.benchmarks.speed;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import dev.twoq.benchmarks.caches.Subjects;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Supplier;
import javax.cache.CacheManager;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** Hibernate's {@code find} by id, served by its second level. The peers store by reference. */
@State(Scope.Benchmark)
public class HibernateBenchmark {
  static final String EHCACHE = "ehcache";

  private static final int FINDS_PER_SESSION = 10;

  @Param("2q")
  public String cache;

  private ConfigurableApplicationContext context;
  private EntityManagerFactory database;
  private Long[] requests;

  /** The cached entity. */
  @Entity(name = "Item")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = Applications.CACHE)
  public static class Item {
    @Id long id;
    String name = "item";
    long cents = 100;
  }

  @Setup
  public void fill() {
    boolean ours = !cache.equals(EHCACHE) && !cache.equals(Subjects.CAFFEINE);
    Supplier<LocalContainerEntityManagerFactoryBean> unit = () -> newUnit(ours);
    context =
        Applications.fromProperties(
            Map.of(
                "twoq.hibernate.enabled",
                ours,
                "twoq.defaults.size",
                Keys.CAPACITY,
                "twoq.defaults.policy",
                ours ? cache : "2q"),
            beans -> beans.registerBean(LocalContainerEntityManagerFactoryBean.class, unit));
    database = context.getBean(EntityManagerFactory.class);
    requests =
        database.callInTransaction(
            session ->
                Keys.resident(
                    key -> {
                      Item item = new Item();
                      item.id = key;
                      session.persist(item);
                    }));
    database.runInTransaction(
        session -> session.createQuery("from Item", Item.class).getResultList());
    // Without rows, a miss shows as a null.
    database.runInTransaction(
        session ->
            session.<java.sql.Connection>runWithConnection(
                connection -> connection.createStatement().execute("delete from Item")));
    System.gc();
  }

  private LocalContainerEntityManagerFactoryBean newUnit(boolean ours) {
    LocalContainerEntityManagerFactoryBean unit = new LocalContainerEntityManagerFactoryBean();
    unit.setDataSource(new DriverManagerDataSource("jdbc:h2:mem:items;DB_CLOSE_DELAY=-1"));
    unit.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
    unit.setManagedTypes(PersistenceManagedTypes.of(Item.class.getName()));
    unit.getJpaPropertyMap().put("hibernate.hbm2ddl.auto", "create");
    if (!ours) {
      unit.getJpaPropertyMap().put("hibernate.cache.region.factory_class", "jcache");
      unit.getJpaPropertyMap().put("hibernate.javax.cache.cache_manager", peer());
    }
    return unit;
  }

  private CacheManager peer() {
    if (cache.equals(EHCACHE)) {
      CacheManager manager = new EhcacheCachingProvider().getCacheManager();
      manager.createCache(
          Applications.CACHE,
          Eh107Configuration.fromEhcacheCacheConfiguration(
              CacheConfigurationBuilder.newCacheConfigurationBuilder(
                  Object.class, Object.class, ResourcePoolsBuilder.heap(Keys.CAPACITY))));
      return manager;
    }
    CacheManager manager = new CaffeineCachingProvider().getCacheManager();
    manager.createCache(
        Applications.CACHE,
        new CaffeineConfiguration<>()
            .setMaximumSize(OptionalLong.of(Keys.CAPACITY))
            .setStoreByValue(false));
    return manager;
  }

  @TearDown
  public void close() {
    context.close();
  }

  @Benchmark
  @OperationsPerInvocation(FINDS_PER_SESSION)
  public void find(Cursor cursor, Blackhole found) {
    try (EntityManager session = database.createEntityManager()) {
      for (int i = 0; i < FINDS_PER_SESSION; i++) {
        found.consume(session.find(Item.class, cursor.next(requests)).cents);
      }
    }
  }
}
