package com.example

import jakarta.persistence.Column
import jakarta.persistence.ElementCollection
import jakarta.persistence.Entity
import jakarta.persistence.FetchType
import jakarta.persistence.Id
import jakarta.persistence.ManyToOne
import jakarta.persistence.OneToMany
import jakarta.persistence.Tuple
import java.util.Collections
import org.assertj.core.api.Assertions.assertThat
import org.hibernate.Hibernate
import org.hibernate.Session
import org.hibernate.cfg.Configuration
import org.junit.jupiter.api.AfterAll
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.TestInstance

@Entity
open class Author {
  @Id open var id: Long = 0
  @Column(length = 20_000) open var biography: String = ""
  @OneToMany(mappedBy = "author") open var books: MutableList<Book> = mutableListOf()
  @ElementCollection open var aliases: MutableSet<String> = mutableSetOf()
  @ElementCollection open var links: MutableMap<String, String> = mutableMapOf()
}

@Entity
open class Book {
  @Id open var id: Long = 0
  @Column(length = 20_000) open var blurb: String = ""
  @ManyToOne(fetch = FetchType.LAZY) open var author: Author? = null
}

/** Real entities, in an open session that holds far more than they do. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HibernateWeighingTest {
  private val factory =
    Configuration()
      .addAnnotatedClass(Author::class.java)
      .addAnnotatedClass(Book::class.java)
      .setProperty("hibernate.connection.url", "jdbc:h2:mem:weighing")
      .setProperty("hibernate.hbm2ddl.auto", "create")
      .setProperty("hibernate.generate_statistics", "true")
      .buildSessionFactory()

  init {
    factory.inTransaction { session ->
      for (number in 1L..20) {
        val writer = Author()
        writer.id = number
        writer.biography = "b".repeat(10_000)
        (1..5).forEach { writer.aliases.add("a".repeat(200) + it) }
        (1..5).forEach { writer.links["l$it"] = "l".repeat(200) + it }
        session.persist(writer)
        for (volume in 0..9) {
          session.persist(Book().apply { id = 10 * number + volume; blurb = "x".repeat(2000) + id; author = writer })
        }
      }
    }
  }

  @AfterAll fun close() = factory.close()

  private fun inBusySession(test: (Session) -> Unit) =
    factory.inSession { session ->
      session.createQuery("from Book where author.id > 2", Book::class.java).list()
      test(session)
    }

  private fun weighWithNoQuery(value: Any): Long {
    val before = factory.statistics.prepareStatementCount
    val weight = weightOf(value)
    assertThat(factory.statistics.prepareStatementCount).isEqualTo(before)
    return weight
  }

  @Test
  fun aLazyProxyStaysLazyAndCountsItsTargetOnceLoaded() = inBusySession { session ->
    val book = session.find(Book::class.java, 10L)
    assertThat(weighWithNoQuery(book)).isBetween(2000, 3000)
    assertThat(weighWithNoQuery(book.author!!)).isLessThan(1000)
    assertThat(Hibernate.isInitialized(book.author)).isFalse()
    Hibernate.initialize(book.author)
    assertThat(weighWithNoQuery(book)).isBetween(12_000, 13_500)
  }

  @Test
  fun lazyCollectionsStayLazyEvenWhenWrappedAndCountOnceLoaded() = inBusySession { session ->
    val author = session.find(Author::class.java, 1L)
    val lazies = listOf(author.books, author.aliases, author.links)
    val wrapped =
      listOf(
        Collections.unmodifiableList(author.books),
        Collections.unmodifiableSet(author.aliases),
        Collections.unmodifiableMap(author.links),
      )
    assertThat(weighWithNoQuery(author)).isBetween(10_000, 11_000)
    assertThat(weighWithNoQuery(wrapped)).isBetween(10_000, 11_500)
    assertThat(lazies.map(Hibernate::isInitialized)).containsOnly(false)
    var before = weighWithNoQuery(author)
    for ((lazy, least) in lazies.zip(listOf(20_000, 1000, 1000))) {
      Hibernate.initialize(lazy)
      val after = weighWithNoQuery(author)
      assertThat(after - before).isBetween(least.toLong(), least + 2500L)
      before = after
    }
  }

  @Test
  fun tuplesCountTheirColumnsAndNotTheirMetadata() = inBusySession { session ->
    val queried = session.createQuery("select id, blurb from Book", Tuple::class.java).list()
    val native = session.createNativeQuery("select id, blurb from Book", Tuple::class.java).list()
    assertThat(weighWithNoQuery(queried)).isBetween(200 * 2000L, 200 * 2300L)
    assertThat(weighWithNoQuery(native)).isBetween(200 * 2000L, 200 * 2900L)
  }

  @Test
  fun aDetachedEntityIsWeighedToo() {
    val author = factory.fromSession { it.find(Author::class.java, 2L) }
    assertThat(weighWithNoQuery(author)).isBetween(10_000, 11_000)
  }
}
