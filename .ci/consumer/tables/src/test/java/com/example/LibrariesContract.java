package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mybatis.spring.SqlSessionTemplate;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.Sort;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What each library does in memory, and what SQL it writes, on any database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class LibrariesContract {
  AutoCloseable server = () -> {};
  private ConfigurableApplicationContext context;
  private Library.Cached cached;
  private Library.Books books;
  private EntityManager entities;
  private JdbcClient jdbc;
  private TransactionTemplate transaction;

  /** Starts the server, and returns its URL. */
  abstract String start() throws Exception;

  @BeforeAll
  void startApplication() throws Exception {
    context =
        new SpringApplicationBuilder(Library.class)
            .properties(
                "spring.datasource.url=" + start(),
                "spring.jpa.hibernate.ddl-auto=create",
                "spring.jpa.properties.hibernate.cache.use_query_cache=true",
                "spring.jpa.properties.hibernate.jdbc.batch_size=10",
                "twoq.hibernate.enabled=true",
                "twoq.caches.c.ttl=1h",
                "twoq.caches.c.track-tables=true")
            .run();
    cached = context.getBean(Library.Cached.class);
    books = context.getBean(Library.Books.class);
    entities =
        SharedEntityManagerCreator.createSharedEntityManager(
            context.getBean(EntityManagerFactory.class));
    jdbc = context.getBean(JdbcClient.class);
    transaction = context.getBean(TransactionTemplate.class);
  }

  @BeforeEach
  void fillTables() {
    Stream.of(
            "delete from book",
            "delete from author",
            "insert into author (id, name) values (1, 'Ann')",
            "insert into book (id, title, author_id) values (-1, 'One', 1), (-2, 'Two', 1)")
        .forEach(sql -> jdbc.sql(sql).update());
    entities.getEntityManagerFactory().unwrap(SessionFactory.class).getCache().evictAllRegions();
    core().clear();
  }

  @AfterAll
  void stop() throws Exception {
    if (context != null) {
      context.close();
    }
    server.close();
  }

  private TwoQCache<?, ?> core() {
    return (TwoQCache<?, ?>) context.getBean(CacheManager.class).getCache("c").getNativeCache();
  }

  private Object load(Object key, Supplier<?> source) {
    return cached.load(key, null, source);
  }

  private String title(long id) {
    return (String) load(id, () -> books.findById(id).orElseThrow().title);
  }

  private void rename(long id, String title) {
    CompletableFuture.runAsync(
            () -> jdbc.sql("update book set title = ? where id = ?").params(title, id).update(),
            task -> new Thread(task).start())
        .join();
  }

  /** Does what Spring does around a web request with {@code open-in-view}. */
  private void inRequest(Runnable request) {
    EntityManagerFactory factory = context.getBean(EntityManagerFactory.class);
    try (EntityManager session = factory.createEntityManager()) {
      TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(session));
      request.run();
    } finally {
      TransactionSynchronizationManager.unbindResource(factory);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"JPA", "JdbcClient", "Spring Data JDBC", "MyBatis", "jOOQ"})
  void aWriteByKeyEvictsItsRowAlone(String library) {
    Library.Rows rows = context.getBean(Library.Rows.class);
    Library.Mapper mapper =
        context.getBean(SqlSessionTemplate.class).getMapper(Library.Mapper.class);
    DSLContext jooq = context.getBean(DSLContext.class);
    Function<Long, Object> read =
        id ->
            load(
                id,
                () ->
                    switch (library) {
                      case "JPA" -> books.findById(id).orElseThrow().title;
                      case "JdbcClient" ->
                          jdbc.sql("select title from book where id = :id")
                              .param("id", id)
                              .query(String.class)
                              .single();
                      case "Spring Data JDBC" -> rows.findById(id).orElseThrow().title();
                      case "MyBatis" -> mapper.title(id);
                      default ->
                          jooq.select(DSL.field("title"))
                              .from("book")
                              .where(DSL.field("id").eq(id))
                              .fetchSingle()
                              .value1();
                    });
    assertThat(Stream.of(-1L, -2L).map(read)).containsExactly("One", "Two");

    transaction.executeWithoutResult(
        status -> {
          switch (library) {
            case "JPA" -> books.findById(-1L).orElseThrow().title = "New";
            case "JdbcClient" ->
                jdbc.sql("update book set title = 'New' where id = ?").param(-1L).update();
            case "Spring Data JDBC" -> rows.save(new Library.Row(-1L, "New"));
            case "MyBatis" -> mapper.rename(-1, "New");
            default ->
                jooq.update(DSL.table("book"))
                    .set(DSL.field("title"), "New")
                    .where(DSL.field("id").eq(-1L))
                    .execute();
          }
          assertThat(read.apply(-1L)).isEqualTo("New");
        });
    books.save(new Book());

    int runs = cached.runs();
    assertThat(Stream.of(-1L, -2L).map(read)).containsExactly("New", "Two");
    assertThat(cached.runs()).isEqualTo(runs + 1);
  }

  @Test
  void aBulkUpdateAndAGeneratedKeyAreSeen() {
    title(-1);
    books.renameAll("All");
    assertThat(title(-1)).isEqualTo("All");

    long next = books.save(new Book()).id + 1;
    assertThat(load("next", () -> books.findById(next).isPresent())).isEqualTo(false);
    books.save(new Book());
    assertThat(load("next", () -> books.findById(next).isPresent())).isEqualTo(true);
  }

  @Test
  void aChangeThatIsNotFlushedIsSeenByItsTransactionAlone() {
    title(-1);
    transaction.executeWithoutResult(
        status -> {
          books.findById(-1L).orElseThrow().title = "Draft";
          books.findById(-2L).orElseThrow().title = "Draft";
          assertThat(title(-1) + title(-2)).isEqualTo("DraftDraft");
          status.setRollbackOnly();
        });
    assertThat(title(-1) + title(-2)).isEqualTo("OneTwo");
  }

  @Test
  void aTransactionThatHoldsNoEntityUsesTheCache() {
    transaction.executeWithoutResult(status -> title(-1));
    int runs = cached.runs();
    transaction.executeWithoutResult(status -> title(-1));
    assertThat(cached.runs()).isEqualTo(runs);
  }

  @Test
  void anEntityThatTheSessionLoadedEarlierIsAsOldAsThat() {
    inRequest(
        () -> {
          books.findById(-1L);
          rename(-1, "New");
          assertThat(load("all", () -> books.findAll(Sort.by("id")).get(1).title)).isEqualTo("One");
        });
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void aLoadDependsOnWhatItsSessionHolds() {
    inRequest(
        () -> {
          Book book = books.findById(-1L).orElseThrow();
          cached.load("given", book, () -> book.title + title(-2));
          load("elsewhere", () -> CompletableFuture.supplyAsync(books::count).join());
        });
    assertThat(core().keys()).map(Object::toString).containsExactlyInAnyOrder("given", "-2");
    rename(-1, "New");
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void thatIncludesWhatItHasInserted() {
    inRequest(
        () -> {
          long id = books.save(new Book()).id;
          load(
              "new",
              () ->
                  books.findById(id).orElseThrow().title
                      + jdbc.sql("select name from author").query(String.class).single());
          rename(id, "New");
        });
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void anEntityThatIsChangedAndNeverSavedStaysOutOfTheCache() {
    inRequest(
        () -> {
          books.findById(-1L).orElseThrow().title = "Draft";
          assertThat(load("all", () -> books.findAll(Sort.by("id")).get(1).title))
              .isEqualTo("Draft");
        });
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void soDoesOneThatMyBatisAnswersFromMemory() {
    Library.Mapper mapper =
        context.getBean(SqlSessionTemplate.class).getMapper(Library.Mapper.class);
    transaction.executeWithoutResult(
        status -> {
          mapper.title(-1);
          load("both", () -> mapper.title(-1) + mapper.title(-2));
        });
    assertThat(core().keys()).hasSize(1);
    rename(-1, "New");
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void aLoadReadsPastTheSecondLevelAndTheQueryCache() {
    Supplier<String> find = () -> entities.find(Author.class, 1L).name;
    Supplier<String> query =
        () ->
            entities
                .createQuery("select max(name) from Author", String.class)
                .setHint("org.hibernate.cacheable", true)
                .getSingleResult();
    find.get();
    query.get();
    jdbc.sql("update author set name = 'Bo'").update();
    assertThat(find.get() + query.get()).as("Hibernate has not heard of it").isEqualTo("AnnAnn");

    assertThat(List.of(load("find", find), load("query", query))).containsOnly("Bo");
    inRequest(
        () ->
            assertThat(List.of(load("open find", find), load("open query", query)))
                .containsOnly("Bo"));
    assertThat(core().keys()).hasSize(4);
    jdbc.sql("update author set name = 'Cy'").update();
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void anEntityThatCameFromTheSecondLevelEarlierCountsAsAllTables() {
    entities.find(Author.class, 1L);
    inRequest(
        () -> {
          entities.find(Author.class, 1L);
          load(
              "both",
              () -> entities.find(Author.class, 1L).name + books.findById(-1L).orElseThrow().title);
        });
    assertThat(core().keys()).hasSize(1);
    jdbc.sql("update author set name = 'Bo' where id = 1").update();
    assertThat(core().keys()).isEmpty();
  }

  @Test
  void whatCanStillLoadIsNotStoredAndNorIsTheResultForADetachedEntity() {
    load("proxy", () -> books.findById(-1L).orElseThrow());
    load("collection", () -> List.of(entities.find(Author.class, 1L)));
    Book detached = books.findById(-1L).orElseThrow();
    cached.load("detached", detached, () -> detached.title + books.count());
    cached.load(
        "inside", Optional.of(Map.of("book", detached)), () -> detached.title + books.count());
    assertThat(core().keys()).isEmpty();
    assertThat(context.getBean(MeterRegistry.class).find("twoq.findings").gauges())
        .filteredOn(gauge -> gauge.value() > 0)
        .extracting(gauge -> gauge.getId().getTag("code"))
        .containsExactlyInAnyOrder("lazy-value", "unseen-reads");
  }

  @Test
  void thePoolKeepsItsMeters() {
    MeterRegistry meters = context.getBean(MeterRegistry.class);
    transaction.executeWithoutResult(
        status -> {
          books.count();
          assertThat(meters.get("jdbc.connections.active").gauge().value()).isOne();
          assertThat(meters.get("hikaricp.connections.max").gauge().value()).isEqualTo(10);
        });
  }
}
