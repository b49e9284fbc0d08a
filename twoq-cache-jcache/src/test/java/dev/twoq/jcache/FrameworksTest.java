package dev.twoq.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.io.IOException;
import javax.cache.Caching;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.jcache.JCacheCacheManager;

/** Spring and Hibernate on the provider, each through its own JCache adapter. */
class FrameworksTest {
  @AfterEach
  void close() {
    Caching.getCachingProvider().close();
  }

  @Test
  void servesSpringsCacheManager() {
    JCacheCacheManager spring = new JCacheCacheManager();
    spring.afterPropertiesSet();
    spring.getCacheManager().createCache("prices", new TwoQConfiguration<>().setSize(10));
    org.springframework.cache.Cache prices = spring.getCache("prices");

    assertThat(prices.get(new SimpleKey(1, "EUR"), () -> 5)).isEqualTo(5);
    assertThat(prices.get(new SimpleKey(1, "EUR"), () -> 6)).isEqualTo(5);
    prices.put(2, null);
    assertThat(prices.get(2).get()).isNull();
    assertThat(prices.putIfAbsent(2, 7)).isNotNull();
    IOException failure = new IOException();
    assertThatThrownBy(
            () ->
                prices.get(
                    3,
                    () -> {
                      throw failure;
                    }))
        .isInstanceOf(org.springframework.cache.Cache.ValueRetrievalException.class)
        .cause()
        .isSameAs(failure);
    prices.clear();
    assertThat(prices.get(2)).isNull();
  }

  @Test
  void servesHibernatesSecondLevel() {
    try (SessionFactory sessions =
        new org.hibernate.cfg.Configuration()
            .addAnnotatedClass(Book.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:books")
            .setProperty("hibernate.hbm2ddl.auto", "create-drop")
            .setProperty("hibernate.generate_statistics", "true")
            .setProperty("hibernate.cache.use_query_cache", "true")
            .setProperty("hibernate.cache.region.factory_class", "jcache")
            .setProperty("hibernate.javax.cache.missing_cache_strategy", "create")
            .buildSessionFactory()) {
      sessions.inTransaction(session -> session.persist(new Book()));
      assertThat(titleById(sessions)).isEqualTo("First");
      assertThat(sessions.getStatistics().getSecondLevelCacheHitCount()).isEqualTo(1);
      assertThat(titleByQuery(sessions)).isEqualTo("First");
      assertThat(titleByQuery(sessions)).isEqualTo("First");
      assertThat(sessions.getStatistics().getQueryCacheHitCount()).isEqualTo(1);

      sessions.inTransaction(session -> session.find(Book.class, 1L).title = "Second");
      assertThat(titleById(sessions)).isEqualTo("Second");
      assertThat(titleByQuery(sessions)).isEqualTo("Second");
    }
  }

  private static String titleById(SessionFactory sessions) {
    return sessions.fromTransaction(session -> session.find(Book.class, 1L).title);
  }

  private static String titleByQuery(SessionFactory sessions) {
    return sessions.fromTransaction(
        session ->
            session
                .createQuery("select title from Book where id = :id", String.class)
                .setParameter("id", 1L)
                .setCacheable(true)
                .getSingleResult());
  }

  @Entity(name = "Book")
  @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Book {
    @Id long id = 1;
    String title = "First";
  }
}
