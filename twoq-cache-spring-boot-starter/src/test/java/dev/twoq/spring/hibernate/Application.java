package dev.twoq.spring.hibernate;

import com.zaxxer.hikari.HikariDataSource;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.managers.CreatedCaches;
import dev.twoq.spring.internal.registry.CacheRegistry;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** One instance of an application with JPA and {@code twoq.hibernate.enabled}. */
final class Application implements AutoCloseable {
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final SessionFactory sessions;
  final JdbcTemplate database;

  /** It uses no type of Boot's, so that these tests also run on Boot 4 and its Hibernate. */
  @ImportAutoConfiguration({TwoQCacheAutoConfiguration.class, TwoQActuatorAutoConfiguration.class})
  static class Configuration {
    @Bean
    HikariDataSource dataSource(Environment environment) {
      return Binder.get(environment).bind("pool", HikariDataSource.class).get();
    }

    @Bean
    LocalContainerEntityManagerFactoryBean entityManagerFactory(
        HikariDataSource database, Environment environment) {
      LocalContainerEntityManagerFactoryBean unit = new LocalContainerEntityManagerFactoryBean();
      Class<?> entities =
          Binder.get(environment).bind("entities", Class.class).orElse(Entities.class);
      unit.setDataSource(database);
      unit.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
      unit.setManagedTypes(
          PersistenceManagedTypes.of(
              Stream.of(entities.getClasses()).map(Class::getName).toArray(String[]::new)));
      unit.setJpaPropertyMap(
          Binder.get(environment).bind("jpa", Bindable.mapOf(String.class, String.class)).get());
      return unit;
    }
  }

  Application(String... properties) {
    this(context -> {}, properties);
  }

  Application(Consumer<AnnotationConfigApplicationContext> beans, String... properties) {
    TestPropertyValues.of(
            "twoq.hibernate.enabled=true",
            "pool.jdbc-url=" + newDatabase(),
            "jpa.hibernate.hbm2ddl.auto=create",
            "jpa.hibernate.generate_statistics=true",
            "jpa.hibernate.session.events.log=false")
        .and(properties)
        .applyTo(context);
    beans.accept(context);
    context.register(Configuration.class);
    context.refresh();
    sessions =
        context
            .getBean(jakarta.persistence.EntityManagerFactory.class)
            .unwrap(SessionFactory.class);
    database = new JdbcTemplate(context.getBean(HikariDataSource.class));
  }

  static String newDatabase() {
    return "jdbc:h2:mem:" + UUID.randomUUID();
  }

  void write(Consumer<Session> work) {
    sessions.inTransaction(work);
  }

  <T> T read(Function<Session, T> work) {
    return sessions.fromTransaction(work);
  }

  /** Returns a session whose transaction has begun. */
  Session begin() {
    Session session = sessions.openSession();
    session.beginTransaction();
    return session;
  }

  long statementsOf(Consumer<Session> work) {
    long before = sessions.getStatistics().getPrepareStatementCount();
    write(work);
    return sessions.getStatistics().getPrepareStatementCount() - before;
  }

  CacheRegistry regions() {
    return context.getBean(CreatedCaches.class).all().stream()
        .filter(each -> each.getKey().equals("hibernate"))
        .findFirst()
        .orElseThrow()
        .getValue();
  }

  TwoQCache<Object, Object> region(String name) {
    return regions().find(name).core();
  }

  @Override
  public void close() {
    context.close();
  }
}
