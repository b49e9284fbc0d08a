package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import jakarta.persistence.EntityManagerFactory;
import java.time.Duration;
import java.util.function.Supplier;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

@Tag("slow")
@SpringJUnitConfig(Application.Configuration.class)
@TestPropertySource(
    properties = {
      "twoq.hibernate.enabled=true",
      "twoq.caches.accounts.ttl=10m",
      "pool.jdbc-url=jdbc:h2:mem:under-test",
      "jpa.hibernate.hbm2ddl.auto=create"
    })
@AutoConfigureTwoQCache
@DirtiesContext // Other tests look for threads that a context has left.
class RegionsUnderTestTest {
  @RepeatedTest(2)
  void regionsStartEmptyAndFollowTheTicker(
      @Autowired EntityManagerFactory unit, @Autowired TestTicker ticker) {
    SessionFactory sessions = unit.unwrap(SessionFactory.class);
    Supplier<Boolean> cached = () -> unit.getCache().contains(Entities.Account.class, 1L);
    Runnable read =
        () -> sessions.inTransaction(session -> session.find(Entities.Account.class, 1L));
    assertThat(cached.get()).isFalse();

    sessions.inTransaction(session -> session.merge(Entities.Account.of(1)));
    read.run();
    assertThat(cached.get()).isTrue();
    ticker.advance(Duration.ofMinutes(10));
    assertThat(cached.get()).isFalse();
    read.run();
    assertThat(cached.get()).isTrue();
  }
}
