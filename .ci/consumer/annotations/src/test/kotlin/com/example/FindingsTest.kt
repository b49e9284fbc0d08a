package com.example

import java.util.function.Supplier
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.junit.jupiter.api.Test
import org.springframework.boot.test.util.TestPropertyValues
import org.springframework.cache.annotation.CacheEvict
import org.springframework.cache.annotation.CachePut
import org.springframework.cache.annotation.Cacheable
import org.springframework.context.annotation.AnnotationConfigApplicationContext

data class Member(val id: Long, var name: String)

open class Members(private val source: () -> String) {
  @Cacheable("members") open suspend fun find(id: Long): Member? = Member(id, source())

  @Cacheable("pages") open fun page(number: Int, size: Int = 20): List<Member> = emptyList()

  @Cacheable("names") open suspend fun names(sku: Sku): Flow<String> = flowOf(source())

  @CachePut("members", key = "#member.id") open suspend fun save(member: Member): Member = member

  @CacheEvict("members") open suspend fun delete(id: Long) {}

  @CacheEvict("pages") open fun forget(number: Int, size: Int) {}

  @CacheEvict("names") open fun rename(sku: Sku) {}
}

open class MistakenMembers {
  @Cacheable("members") fun notOpen(id: Long) = "$id"

  @CachePut("members", key = "#id") open suspend fun nothingToPut(id: Long) {}

  @Cacheable("counts") open fun count(id: Long) = 1

  open fun twice(id: Long) = 2 * count(id)
}

/** The checks, verify and copy on Kotlin's code. */
class FindingsTest {
  private fun <T : Any> start(type: Class<T>, bean: T, vararg properties: String) =
    AnnotationConfigApplicationContext().apply {
      TestPropertyValues.of("twoq.checks=fail", *properties).applyTo(this)
      register(Shop.Setup::class.java)
      registerBean(type, Supplier { bean })
      refresh()
    }

  @Test
  fun soundCodeStartsAndItsHitsAreVerified() {
    var name = "old"
    start(Members::class.java, Members { name }, "twoq.defaults.verify=100%").use { context ->
      val members = context.getBean(Members::class.java)
      runBlocking {
        members.find(1)
        members.names(Sku(1)).toList()
        assertThat(members.find(1)?.name).isEqualTo("old")
        name = "new"
        assertThat(members.find(1)?.name).isEqualTo("new")
        assertThat(members.names(Sku(1)).toList()).containsExactly("new")
      }
    }
  }

  @Test
  fun mistakesAreFound() {
    assertThatThrownBy { start(MistakenMembers::class.java, MistakenMembers()) }
      .hasMessageContainingAll("[not-intercepted]", "[void-put]", "[self-invocation]")
  }
}
