package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import jakarta.persistence.EntityManagerFactory;
import java.time.Duration;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.RepeatedTest;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

@AutoConfigureTwoQCache
@Transactional(propagation = Propagation.NOT_SUPPORTED)
class JpaSliceTest extends Slices.Jpa {
  @RepeatedTest(2)
  void regionsStartEmptyAndFollowTheTicker(
      @Autowired EntityManagerFactory unit, @Autowired TestTicker ticker) {
    SessionFactory sessions = unit.unwrap(SessionFactory.class);
    assertThat(unit.getCache().contains(Book.class, 1L)).isFalse();
    sessions.inTransaction(session -> session.merge(new Book()));
    assertThat(unit.getCache().contains(Book.class, 1L)).isTrue();

    ticker.advance(Duration.ofMinutes(10));
    assertThat(unit.getCache().contains(Book.class, 1L)).isFalse();
    sessions.inTransaction(session -> session.find(Book.class, 1L));
    assertThat(unit.getCache().contains(Book.class, 1L)).isTrue();
  }
}
