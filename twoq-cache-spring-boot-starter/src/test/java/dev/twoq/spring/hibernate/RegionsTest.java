package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.twoq.spring.hibernate.Entities.Account;
import dev.twoq.spring.hibernate.Entities.Country;
import dev.twoq.spring.hibernate.Entities.Currency;
import dev.twoq.spring.hibernate.Entities.Line;
import dev.twoq.spring.hibernate.Entities.LineId;
import dev.twoq.spring.hibernate.Entities.Note;
import dev.twoq.spring.internal.registry.CacheAdmin;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the regions do for each kind of data. The database runs at repeatable read. */
class RegionsTest {
  private static final Application app =
      new Application("pool.transaction-isolation=TRANSACTION_REPEATABLE_READ");

  @BeforeEach
  void oneAccountAndEmptyCaches() {
    app.write(
        session -> {
          for (String entity : List.of("Note", "Account", "Country", "Currency", "Line")) {
            session.createMutationQuery("delete from " + entity).executeUpdate();
          }
          session.persist(Account.of(1));
        });
    app.sessions.getCache().evictAllRegions();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  private static long amount(Session session) {
    return session.find(Account.class, 1L).amount;
  }

  private static long queriedAmount(Session session) {
    return session
        .createQuery("select amount from Account where id = 1", Long.class)
        .setCacheable(true)
        .getSingleResult();
  }

  private static Set<Long> marks(Session session) {
    return Set.copyOf(session.find(Account.class, 1L).marks);
  }

  private static Account byLogin(Session session, String login) {
    return session.bySimpleNaturalId(Account.class).load(login);
  }

  private static void readAll(Session session) {
    var unused = List.of(byLogin(session, "1-0"), marks(session), queriedAmount(session));
  }

  @Test
  void entitiesCollectionsNaturalIdsAndQueriesAreReadOnce() {
    assertThat(app.statementsOf(RegionsTest::readAll)).isEqualTo(3);
    assertThat(app.statementsOf(RegionsTest::readAll)).isZero();
    assertThat(app.region("accounts").keys()).containsExactly(1L);
    assertThat(app.region("logins").keys()).containsExactly("1-0");
  }

  @Test
  void aCommitShowsInEachKindOfRegion() {
    app.write(RegionsTest::readAll);
    app.write(
        session -> {
          Account account = session.find(Account.class, 1L);
          account.amount = 5;
          account.login = "new";
          account.marks.add(5L);
        });
    assertThat(app.statementsOf(session -> assertThat(amount(session)).isEqualTo(5))).isZero();
    assertThat(app.read(RegionsTest::queriedAmount)).isEqualTo(5);
    assertThat(app.read(RegionsTest::marks)).containsOnly(0L, 5L);
    assertThat(app.<Account>read(session -> byLogin(session, "1-0"))).isNull();
    assertThat(app.read(session -> byLogin(session, "new")).id).isEqualTo(1);
  }

  @Test
  void uncommittedValuesReachNobodyElseEvenIfTheRegionsAreCleared() {
    try (Session writer = app.begin()) {
      writer.find(Account.class, 1L).amount = 5;
      writer.persist(Account.of(2));
      writer.flush();
      writer.clear();
      app.regions().all().forEach(region -> region.core().clear());
      assertThat(amount(writer)).isEqualTo(5);
      assertThat(byLogin(writer, "2-0")).isNotNull();
      assertThat(app.read(RegionsTest::amount)).isZero();
      assertThat(app.region("logins").keys()).doesNotContain("2-0");
      writer.getTransaction().rollback();
    }
    assertThat(app.read(RegionsTest::amount)).isZero();
    assertThat(app.<Account>read(session -> session.find(Account.class, 2L))).isNull();
  }

  @Test
  void aSlowReaderCannotCacheTheOldRowHoweverTheNewOneIsLost() {
    CacheAdmin admin = new CacheAdmin(app.regions());
    List<Runnable> losses =
        List.of(
            () -> app.region("accounts").remove(1L),
            () -> app.regions().all().forEach(region -> region.core().clear()),
            () -> {
              admin.switchTo("accounts", false);
              admin.switchTo("accounts", true);
            });
    for (Runnable loss : losses) {
      long old = app.read(RegionsTest::amount);
      try (Session slow = app.begin()) {
        slow.createQuery("select count(*) from Account", Long.class).getSingleResult();
        app.write(session -> session.find(Account.class, 1L).amount++);
        loss.run();
        assertThat(List.of(amount(slow), queriedAmount(slow))).containsOnly(old);
        slow.getTransaction().commit();
      }
      assertThat(List.of(app.read(RegionsTest::amount), app.read(RegionsTest::queriedAmount)))
          .containsOnly(old + 1);
    }
  }

  @Test
  void readWriteHidesWhatIsNewerThanTheReadersTransaction() {
    try (Session reader = app.begin()) {
      assertThat(amount(reader)).isZero();
      reader.clear();
      app.write(session -> session.find(Account.class, 1L).amount = 5);
      assertThat(amount(reader)).isZero();
      reader.getTransaction().commit();
    }
  }

  @Test
  void aSessionThatBorrowsAConnectionIsAsOldAsItsLender() {
    try (Session lender = app.begin()) {
      lender.createQuery("select count(*) from Account", Long.class).getSingleResult();
      app.write(
          session -> session.createMutationQuery("update Account set amount = 5").executeUpdate());
      try (Session borrower = lender.sessionWithOptions().connection().openSession()) {
        assertThat(List.of(amount(borrower), queriedAmount(borrower))).containsOnly(0L);
      }
      lender.getTransaction().commit();
    }
    assertThat(List.of(app.read(RegionsTest::amount), app.read(RegionsTest::queriedAmount)))
        .containsOnly(5L);
  }

  @Test
  void bulkAndNativeUpdatesEvict() {
    List<Consumer<Session>> updates =
        List.of(
            session ->
                session
                    .createMutationQuery("update Account set amount = amount + 1")
                    .executeUpdate(),
            session ->
                session
                    .createNativeMutationQuery("update account set amount = amount + 1")
                    .executeUpdate());
    long expected = 0;
    for (Consumer<Session> update : updates) {
      app.write(RegionsTest::readAll);
      try (Session writer = app.begin()) {
        update.accept(writer);
        app.write(RegionsTest::readAll);
        writer.getTransaction().commit();
      }
      assertThat(List.of(app.read(RegionsTest::amount), app.read(RegionsTest::queriedAmount)))
          .containsOnly(++expected);
    }
  }

  @Test
  void aNativeUpdateEvictsCollectionsOfValues() {
    app.read(RegionsTest::marks);
    app.write(
        session -> session.createNativeMutationQuery("delete from account_marks").executeUpdate());
    assertThat(app.read(RegionsTest::marks)).isEmpty();
  }

  @Test
  void savingAChildEvictsItsParentsCollection() {
    assertThat(app.<Integer>read(session -> session.find(Account.class, 1L).notes.size())).isZero();
    app.write(session -> session.persist(Note.of(7, session.getReference(Account.class, 1L))));
    assertThat(app.<Integer>read(session -> session.find(Account.class, 1L).notes.size())).isOne();
  }

  @Test
  void aFailedFlushLeavesNoLock() {
    app.write(session -> session.persist(Account.of(2)));
    try (Session writer = app.begin()) {
      Account account = writer.find(Account.class, 1L);
      account.login = "2-0";
      account.marks.add(9L);
      assertThatThrownBy(writer::flush).hasMessageContaining("Unique");
      writer.getTransaction().rollback();
      app.write(RegionsTest::readAll);
      assertThat(app.statementsOf(RegionsTest::readAll)).isZero();
    }
  }

  @Test
  void aLockThatHibernateDropsEndsWithIt() {
    app.sessions
        .unwrap(SessionFactoryImplementor.class)
        .getMappingMetamodel()
        .getEntityDescriptor(Account.class)
        .getCacheAccessStrategy()
        .lockRegion();
    await()
        .until(
            () -> {
              System.gc();
              return app.statementsOf(RegionsTest::amount) == 0;
            });
  }

  @Test
  void typesThatShareARegionKeepTheirIdsApartAndReadOnlyRefusesUpdates() {
    app.database.update("insert into country (id, name) values (1, 'Peru')");
    app.database.update("insert into currency (id, name) values (1, 'sol')");
    Consumer<Session> both =
        session ->
            assertThat(
                    List.of(
                        session.find(Country.class, 1L).name,
                        session.find(Currency.class, 1L).name))
                .containsExactly("Peru", "sol");
    assertThat(List.of(app.statementsOf(both), app.statementsOf(both))).containsExactly(2L, 0L);
    assertThatThrownBy(() -> app.write(session -> session.find(Country.class, 1L).name = "Chile"))
        .hasStackTraceContaining("'shared' is cached as READ_ONLY");
    app.write(both);
    app.write(session -> session.remove(session.find(Country.class, 1L)));
    assertThat(app.<Country>read(session -> session.find(Country.class, 1L))).isNull();
  }

  @Test
  void idsThatTheDatabaseTakesAsEqualAreOneKey() {
    app.database.update("insert into line (basket, place, amount) values ('a', 1, 0)");
    LineId plain = new LineId("a", BigDecimal.ONE);
    app.write(session -> session.find(Line.class, plain));
    app.write(
        session -> session.find(Line.class, new LineId("a", new BigDecimal("1.00"))).amount = 5);
    assertThat(app.read(session -> session.find(Line.class, plain)).amount).isEqualTo(5);
    assertThat(app.region("lines").size()).isOne();
  }

  @Test
  void aQueryRenewsAnEntryOnlyWithANewerVersionOrOnRequest() {
    app.write(session -> session.persist(Note.of(7, null)));
    Consumer<Session> query = session -> session.createQuery("from Note", Note.class).list();
    app.write(query);
    long puts = app.region("notes").stats().puts();
    app.write(query);
    assertThat(app.region("notes").stats().puts()).isEqualTo(puts);

    app.database.update("update note set amount = 1, version = 1");
    app.write(query);
    assertThat(app.read(session -> session.find(Note.class, 7L)).amount).isOne();

    app.database.update("update note set amount = 2");
    app.write(
        session ->
            session.createQuery("from Note", Note.class).setCacheMode(CacheMode.REFRESH).list());
    assertThat(app.read(session -> session.find(Note.class, 7L)).amount).isEqualTo(2);
  }

  @Test
  void nothingIsCachedFromAnotherRegionsEntries() {
    Consumer<Session> fetch =
        session ->
            session
                .createQuery("from Account a join fetch a.marks", Account.class)
                .setCacheable(true)
                .list();
    app.write(fetch);
    app.region("marks").clear();
    app.region("logins").clear();
    assertThat(app.statementsOf(fetch)).isZero();
    assertThat(app.statementsOf(RegionsTest::amount)).isZero();
    assertThat(app.region("marks").size() + app.region("logins").size()).isZero();
  }

  @Test
  void anOutdatedQueryResultCountsAsAMissAndALoad() {
    app.read(RegionsTest::queriedAmount);
    app.write(session -> session.find(Account.class, 1L).amount = 5);
    var before = app.region("default-query-results-region").stats();
    app.read(RegionsTest::queriedAmount);
    app.read(RegionsTest::queriedAmount);
    var after = app.region("default-query-results-region").stats();
    assertThat(after.misses() - before.misses()).isOne();
    assertThat(after.loadSuccesses() - before.loadSuccesses()).isOne();
    assertThat(after.hits() - before.hits()).isOne();
  }
}
