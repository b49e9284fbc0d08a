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
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.domain.EntityScan;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.autoconfigure.orm.jpa.HibernateJpaAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;

/** One instance of an application with Boot's JPA and {@code twoq.hibernate.enabled}. */
final class Application implements AutoCloseable {
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final SessionFactory sessions;
  final JdbcTemplate database;

  @EntityScan(basePackageClasses = Entities.class)
  @ImportAutoConfiguration({
    DataSourceAutoConfiguration.class,
    HibernateJpaAutoConfiguration.class,
    TwoQCacheAutoConfiguration.class,
    TwoQActuatorAutoConfiguration.class
  })
  static class Configuration {}

  Application(String... properties) {
    this(context -> {}, properties);
  }

  Application(Consumer<AnnotationConfigApplicationContext> beans, String... properties) {
    TestPropertyValues.of(
            "twoq.hibernate.enabled=true",
            "spring.datasource.url=" + newDatabase(),
            "spring.jpa.hibernate.ddl-auto=create",
            "spring.jpa.properties.hibernate.generate_statistics=true",
            "spring.jpa.properties.hibernate.session.events.log=false")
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
