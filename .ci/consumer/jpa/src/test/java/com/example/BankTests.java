package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.persistence.EntityManager;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.support.TransactionTemplate;

/** What the application does, whoever caches for it. */
abstract class BankTests {
  @Autowired Customers customers;
  @Autowired EntityManager entities;
  @Autowired TransactionTemplate transactions;
  @Autowired javax.cache.CacheManager jcache;

  private long statementsOf(Runnable work) {
    var statistics =
        entities.getEntityManagerFactory().unwrap(SessionFactory.class).getStatistics();
    long before = statistics.getPrepareStatementCount();
    transactions.executeWithoutResult(status -> work.run());
    return statistics.getPrepareStatementCount() - before;
  }

  void useEveryCache(String login) {
    Customer customer = new Customer();
    transactions.executeWithoutResult(
        status -> {
          Authority authority = new Authority();
          authority.name = "owner " + login;
          entities.persist(authority);
          customer.login = login;
          customer.authorities.add(authority);
          customers.save(customer);
        });
    Runnable read =
        () -> {
          assertThat(customers.findById(customer.id).orElseThrow().authorities).hasSize(1);
          assertThat(customers.findByLogin(login)).isPresent();
        };
    assertThat(statementsOf(read)).isPositive();
    assertThat(statementsOf(read)).isZero();

    jcache.getCache(JCaches.RATES).put(login, 7);
    assertThat(jcache.getCache(JCaches.RATES).get(login)).isEqualTo(7);
  }

  @Test
  void aSecondReadNeedsNoDatabase() {
    useEveryCache("ada");
  }
}
