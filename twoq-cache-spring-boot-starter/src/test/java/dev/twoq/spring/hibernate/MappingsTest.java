package dev.twoq.spring.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.hibernate.Mappings.Book;
import dev.twoq.spring.hibernate.Mappings.Brand;
import dev.twoq.spring.hibernate.Mappings.Clerk;
import dev.twoq.spring.hibernate.Mappings.Item;
import dev.twoq.spring.hibernate.Mappings.Opening;
import dev.twoq.spring.hibernate.Mappings.OpeningId;
import dev.twoq.spring.hibernate.Mappings.Shop;
import dev.twoq.spring.hibernate.Mappings.Sign;
import dev.twoq.spring.hibernate.Mappings.Voucher;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.time.DayOfWeek;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.Session;
import org.hibernate.StatelessSession;
import org.hibernate.Version;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.vendor.HibernateJpaDialect;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** Less usual mappings and uses of a session. The pool is JHipster's, without auto-commit. */
@ExtendWith(OutputCaptureExtension.class)
class MappingsTest {
  private static final AtomicLong ids = new AtomicLong();
  private static final Application app =
      new Application(
          "entities=" + Mappings.class.getName(),
          "pool.auto-commit=false",
          "pool.transaction-isolation=TRANSACTION_REPEATABLE_READ");

  private long id;

  @BeforeEach
  void aNewShop() {
    id = newShop();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  private static long newShop() {
    Shop shop = new Shop();
    shop.id = ids.incrementAndGet();
    shop.code = "shop " + shop.id;
    app.write(session -> session.persist(shop));
    return shop.id;
  }

  private Shop shop(Session session) {
    return session.find(Shop.class, id);
  }

  private long add(Item item, long price) {
    item.id = ids.incrementAndGet();
    item.price = price;
    app.write(
        session -> {
          item.shop = shop(session);
          session.persist(item);
        });
    return item.id;
  }

  private int sizeOf(Function<Shop, Collection<?>> collection) {
    return app.read(session -> collection.apply(shop(session)).size());
  }

  private void assertJoins(Function<Shop, Collection<?>> collection, Function<Shop, Object> child) {
    assertThat(sizeOf(collection)).isZero();
    app.write(session -> session.persist(child.apply(shop(session))));
    assertThat(sizeOf(collection)).isOne();
  }

  @Test
  void aChildOfASubclassJoinsItsCollection() {
    assertThat(sizeOf(shop -> shop.items)).isZero();
    add(new Book(), 1);
    assertThat(sizeOf(shop -> shop.items)).isOne();
  }

  @Test
  void aBulkDeleteOfASubclassShowsInItsCollection() {
    add(new Book(), 1);
    assertThat(sizeOf(shop -> shop.items)).isOne();
    app.write(session -> session.createMutationQuery("delete from Book").executeUpdate());
    assertThat(sizeOf(shop -> shop.items)).isZero();
  }

  @Test
  void aChildWhoseParentIsEmbeddedJoinsItsCollection() {
    assertJoins(
        shop -> shop.clerks,
        shop -> {
          Clerk clerk = new Clerk();
          clerk.job.shop = shop;
          return clerk;
        });
  }

  @Test
  void aChildWhoseParentIsInItsIdJoinsItsCollection() {
    assertJoins(
        shop -> shop.openings,
        shop -> {
          Opening opening = new Opening();
          opening.shop = shop;
          opening.weekday = DayOfWeek.MONDAY;
          return opening;
        });
    OpeningId monday = new OpeningId(id, DayOfWeek.MONDAY);
    app.write(session -> session.find(Opening.class, monday).hours = 8);
    assertThat(app.read(session -> session.find(Opening.class, monday)).hours).isEqualTo(8);
  }

  @Test
  void aChildThatRefersToAnotherColumnJoinsItsCollection() {
    assertJoins(
        shop -> shop.vouchers,
        shop -> {
          Voucher voucher = new Voucher();
          voucher.id = id;
          voucher.shop = shop;
          return voucher;
        });
  }

  @Test
  void aChildMovesToAParentFromAnotherSessionAndIsRemoved() {
    long item = add(new Item(), 1);
    long first = id;
    long second = newShop();
    Function<Long, Integer> size =
        shop -> app.read(session -> session.find(Shop.class, shop).items.size());
    assertThat(List.of(size.apply(first), size.apply(second))).containsExactly(1, 0);
    Shop detached = app.read(session -> session.getReference(Shop.class, second));
    app.write(session -> session.find(Item.class, item).shop = detached);
    assertThat(List.of(size.apply(first), size.apply(second))).containsExactly(0, 1);
    app.write(session -> session.remove(session.getReference(Item.class, item)));
    assertThat(size.apply(second)).isZero();
  }

  @Test
  void aChangedChildIsSortedAndFilteredAgainAndOtherCollectionsStay() {
    long cheap = add(new Item(), 0);
    long dear = add(new Item(), 5);
    Function<Session, Long> cheapest = session -> shop(session).byPrice.get(0).id;
    assertThat(app.read(cheapest)).isEqualTo(cheap);
    assertThat(List.of(sizeOf(shop -> shop.forSale), sizeOf(shop -> shop.items)))
        .containsExactly(1, 2);
    app.write(session -> session.find(Item.class, cheap).price = 9);
    assertThat(app.region("items").keys()).contains(id);
    assertThat(app.read(cheapest)).isEqualTo(dear);
    assertThat(sizeOf(shop -> shop.forSale)).isEqualTo(2);
  }

  @Test
  void theOwningSideOfAManyToManyOutdatesTheOther() {
    Brand brand = new Brand();
    brand.id = id;
    app.write(session -> session.persist(brand));
    Function<Session, Integer> shops = session -> session.find(Brand.class, id).shops.size();
    assertThat(app.read(shops)).isZero();
    app.write(session -> shop(session).brands.add(session.find(Brand.class, id)));
    assertThat(app.read(shops)).isOne();
  }

  @Test
  void theOwningSideOfAOneToOneShowsOnTheOther() {
    assertThat(app.read(this::shop).sign).isNull();
    app.write(
        session -> {
          Sign sign = new Sign();
          sign.id = id;
          sign.shop = shop(session);
          session.persist(sign);
        });
    assertThat(app.read(this::shop).sign).isNotNull();
  }

  @Test
  void aReadOnlyEntityCanBeReadBackBeforeItsCommit() {
    app.write(
        session -> {
          Brand brand = new Brand();
          brand.id = id;
          session.persist(brand);
          session.flush();
          session.clear();
          assertThat(session.find(Brand.class, id)).isNotNull();
        });
  }

  @Test
  void aNaturalIdMayBeNull() {
    app.write(session -> shop(session).code = null);
    app.sessions.getCache().evictAllRegions();
    assertThat(app.read(this::shop).code).isNull();
  }

  @Test
  void aRowThatIsInsertedUpdatedAndRemovedAtOnceIsGone() {
    long item = ids.incrementAndGet();
    app.write(
        session -> {
          Item brief = new Item();
          brief.id = item;
          session.persist(brief);
          session.flush();
          brief.price = 1;
          session.flush();
          session.remove(brief);
        });
    assertThat(app.<Item>read(session -> session.find(Item.class, item))).isNull();
  }

  @Test
  void aForcedVersionShows() {
    long item = add(new Item(), 1);
    Function<Session, Integer> version = session -> session.find(Item.class, item).version;
    int expected = 0;
    for (LockModeType mode :
        List.of(
            LockModeType.PESSIMISTIC_FORCE_INCREMENT, LockModeType.OPTIMISTIC_FORCE_INCREMENT)) {
      List<Consumer<Session>> ways =
          List.of(
              session -> session.find(Item.class, item, mode),
              session -> session.lock(session.find(Item.class, item), mode),
              session ->
                  session
                      .createQuery("from Item where id = " + item, Item.class)
                      .setLockMode(mode)
                      .list());
      for (Consumer<Session> way : ways) {
        try (Session writer = app.begin()) {
          way.accept(writer);
          assertThat(app.read(version)).isEqualTo(expected);
          writer.getTransaction().commit();
        }
        assertThat(app.read(version)).isEqualTo(++expected);
      }
    }
  }

  @Test
  void aSnapshotFromBeforeTheTransactionIsNotCached() {
    try (Session view = app.sessions.openSession()) {
      view.createQuery("select count(*) from Shop", Long.class).getSingleResult();
      app.write(session -> shop(session).amount = 5);
      view.beginTransaction();
      shop(view);
      view.getTransaction().commit();
    }
    assertThat(app.read(this::shop).amount).isEqualTo(5);
  }

  @Test
  void aStatelessSessionLogsNoErrorAndItsWritesShowOnHibernate7(CapturedOutput log) {
    long item = add(new Item(), 1);
    Function<Session, List<Long>> prices =
        session ->
            List.of(
                session.find(Item.class, item).price,
                session
                    .createQuery("select price from Item where id = " + item, Long.class)
                    .setCacheable(true)
                    .getSingleResult());
    assertThat(app.read(prices)).containsOnly(1L);
    try (StatelessSession writer = app.sessions.openStatelessSession()) {
      writer.beginTransaction();
      Item changed = writer.get(Item.class, item);
      changed.price = 2;
      writer.update(changed);
      writer.getTransaction().commit();
    }
    assertThat(log).doesNotContain("CollectionCacheInvalidator");
    if (!Version.getVersionString().startsWith("6.")) {
      assertThat(app.read(prices)).containsOnly(2L);
      assertThat(app.statementsOf(session -> assertThat(prices.apply(session)).containsOnly(2L)))
          .isZero();
    }
  }

  @Test
  void aStatelessSessionsBulkUpdateLocksUntilItsCommit() {
    try (StatelessSession writer = app.sessions.openStatelessSession()) {
      writer.beginTransaction();
      writer.createMutationQuery("update Shop set amount = 7").executeUpdate();
      assertThat(app.read(this::shop).amount).isZero();
      writer.getTransaction().commit();
      assertThat(app.read(this::shop).amount).isEqualTo(7);
      assertThat(app.region("shops").keys()).contains(id);
    }
  }

  @Test
  void twoOfSpringsTransactionsOnOneThreadWriteDifferentColumns() {
    JpaTransactionManager manager = new JpaTransactionManager(app.sessions);
    manager.setJpaDialect(new HibernateJpaDialect());
    EntityManager shared = SharedEntityManagerCreator.createSharedEntityManager(app.sessions);
    TransactionTemplate own = new TransactionTemplate(manager);
    own.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
    own.setIsolationLevel(TransactionDefinition.ISOLATION_READ_COMMITTED);
    own.executeWithoutResult(
        outer -> {
          Shop shop = shared.find(Shop.class, id);
          own.executeWithoutResult(inner -> shared.find(Shop.class, id).amount = 5);
          shop.name = "new";
        });
    Shop shop = shared.find(Shop.class, id);
    assertThat(List.of(shop.amount, shop.name)).containsExactly(5L, "new");
  }
}
