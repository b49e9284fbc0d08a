package com.example

import dev.twoq.spring.annotation.CacheEvictEach
import dev.twoq.spring.annotation.CacheEvictTag
import dev.twoq.spring.annotation.CacheTag
import dev.twoq.spring.annotation.CacheableEach
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration
import java.util.Optional
import java.util.function.Supplier
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import kotlinx.coroutines.yield
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.springframework.boot.autoconfigure.ImportAutoConfiguration
import org.springframework.cache.annotation.CacheEvict
import org.springframework.cache.annotation.Cacheable
import org.springframework.cache.annotation.EnableCaching
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.context.annotation.Configuration
import org.springframework.data.annotation.Id
import org.springframework.data.keyvalue.repository.KeyValueRepository
import org.springframework.data.map.repository.config.EnableMapRepositories
import org.springframework.data.repository.ListCrudRepository

data class Item(@Id val id: Long, val name: String)

interface Items : KeyValueRepository<Item, Long> {
  @Cacheable("items") override fun findById(id: Long): Optional<Item>

  @CacheableEach("items", resultKey = "#result.id")
  override fun findAllById(ids: Iterable<Long>): List<Item>

  @CacheEvictEach("items") override fun deleteAllById(ids: Iterable<Long>)
}

open class Names(private val asked: MutableList<List<Long>>) {
  @CacheableEach("names")
  @CacheTag("'length:' + #result.length()")
  open suspend fun findAll(ids: List<Long>): Map<Long, String> {
    yield()
    asked.add(ids)
    return ids.associateWith { "n$it" }
  }

  @Cacheable("names") open suspend fun find(id: Long): String = "single"

  @CacheEvictEach("names") open suspend fun evictAll(ids: Set<Long>) = yield()

  @CacheEvictTag("'length:' + #p0") open suspend fun evictLength(length: Int) = yield()
}

@JvmInline value class Uid(val v: Long)

open class Users {
  @Cacheable("users") @CacheTag("'user:' + #p0") open fun one(id: Uid): String = "single"

  @CacheableEach("users")
  @CacheTag("'user:' + #each")
  open fun many(ids: List<Uid>): Map<Uid, String> = ids.associateWith { "one of many" }

  @CacheableEach("users", key = "#each.v")
  open fun byMember(ids: List<Uid>): Map<Uid, String> = ids.associateWith { "by member" }

  @CacheEvictEach("users") open fun evictAll(ids: List<Uid>) {}

  @CacheEvictTag("'user:' + #p0") open fun evictTag(id: Uid) {}
}

open class Pages(private val names: Names) {
  @Cacheable("pages")
  open suspend fun page(id: Long): String =
    withContext(Dispatchers.Default) { names.findAll(listOf(id)).getValue(id) }
}

open class Imports {
  @CacheEvict("names", allEntries = true) open fun run(): Flow<Int> = flowOf(1, 2, 3)
}

/** The annotations for collections and tags, on a Spring Data repository and on suspend functions. */
class CollectionsTest {
  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  @EnableMapRepositories
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration::class)
  class Setup

  private val asked = mutableListOf<List<Long>>()

  private fun start() =
    AnnotationConfigApplicationContext().apply {
      register(Setup::class.java)
      registerBean(Names::class.java, Supplier { Names(asked) })
      register(Users::class.java, Pages::class.java, Imports::class.java)
      refresh()
    }

  @Test
  fun aRepositoryFindsAllByIdThroughTheEntriesOfFindById() =
    start().use<_, Unit> { context ->
      val items = context.getBean(Items::class.java)
      items.saveAll((1L..3).map { Item(it, "old") })
      items.findById(1)
      items.findAllById(listOf(2))
      items.saveAll((1L..3).map { Item(it, "new") })
      val general: ListCrudRepository<Item, Long> = items
      assertThat(general.findAllById(listOf(3, 9, 2, 1)))
        .containsExactly(Item(3, "new"), Item(2, "old"), Item(1, "old"))
      assertThat(items.findById(2)).contains(Item(2, "old"))
      items.deleteAllById(listOf(1, 2))
      assertThat(items.findAllById(listOf(1, 2, 3))).containsExactly(Item(3, "new"))
    }

  @Test
  fun aSuspendFunctionIsAskedOnlyForWhatIsMissing() =
    start().use<_, Unit> { context ->
      val names = context.getBean(Names::class.java)
      runBlocking {
        names.find(1)
        assertThat(names.findAll(listOf(2, 1, 10)).values).containsExactly("n2", "single", "n10")
        assertThat(names.findAll(listOf(2)).values).containsExactly("n2")
        names.evictAll(setOf(1))
        names.evictLength(3)
        names.findAll(listOf(1, 2, 10))
      }
      assertThat(asked).containsExactly(listOf(2, 10), listOf(1, 10))
    }

  @Test
  fun aValueClassHasTheSameEntryAndTagsAsAnArgumentAndAsAnElement() =
    start().use<_, Unit> { context ->
      val users = context.getBean(Users::class.java)
      val ids = listOf(Uid(1), Uid(2))
      users.one(Uid(1))
      assertThat(users.many(ids).values).containsExactly("single", "one of many")
      assertThat(users.byMember(ids).values).containsExactly("single", "one of many")

      users.evictAll(listOf(Uid(1)))
      users.evictTag(Uid(2))

      assertThat(users.byMember(ids).values).containsOnly("by member")
    }

  @Test
  fun aSuspendFunctionInheritsTagsOnAnotherDispatcher() =
    start().use<_, Unit> { context ->
      val pages = context.getBean(Pages::class.java)
      runBlocking {
        pages.page(1)
        pages.page(1)
        context.getBean(Names::class.java).evictLength(2)
        pages.page(1)
      }
      assertThat(asked).hasSize(2)
    }

  @Test
  fun aFlowThatEvictsGivesAllItsElements() =
    start().use<_, Unit> { context ->
      runBlocking {
        context.getBean(Names::class.java).findAll(listOf(1))
        assertThat(context.getBean(Imports::class.java).run().toList()).containsExactly(1, 2, 3)
        context.getBean(Names::class.java).findAll(listOf(1))
      }
      assertThat(asked).hasSize(2)
    }
}
