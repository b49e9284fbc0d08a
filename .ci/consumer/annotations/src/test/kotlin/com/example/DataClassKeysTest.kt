package com.example

import dev.twoq.cache.TwoQCache
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration
import java.net.InetAddress
import java.net.ServerSocket
import java.time.DayOfWeek
import java.time.Duration
import java.util.UUID
import java.util.function.Supplier
import org.assertj.core.api.Assertions.assertThat
import org.awaitility.Awaitility.await
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource
import org.springframework.boot.autoconfigure.ImportAutoConfiguration
import org.springframework.boot.test.util.TestPropertyValues
import org.springframework.cache.CacheManager
import org.springframework.cache.annotation.CacheEvict
import org.springframework.cache.annotation.Cacheable
import org.springframework.cache.annotation.EnableCaching
import org.springframework.cache.interceptor.SimpleKey
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory
import redis.embedded.RedisServer
import redis.embedded.core.ExecutableProvider

/** An eviction of a Kotlin key on one instance drops just that key on another. */
class DataClassKeysTest {
  data class Line(val order: UUID, val number: Int)

  data class Search(val line: Line, val day: DayOfWeek, val words: List<String>, val page: Long? = null)

  data class Hidden(private val id: Int)

  @JvmInline value class Sku(val text: String)

  data class Stock(val sku: Sku, val shelf: Int)

  @EnableCaching @ImportAutoConfiguration(TwoQCacheAutoConfiguration::class) class Setup

  open class Orders {
    @Cacheable("orders", key = "#p0") open fun find(key: Any): String = key.toString()

    @CacheEvict("orders", key = "#p0") open fun update(key: Any) {}
  }

  private val port = ServerSocket(0, 1, InetAddress.getLoopbackAddress()).use { it.localPort }
  private val redis =
    RedisServer.newRedisServer()
      .executableProvider(ExecutableProvider.newExecutableInPath("redis-server"))
      .bind("127.0.0.1").port(port).setting("save \"\"").build().apply { start() }

  @AfterEach fun stop() = redis.stop()

  private fun instance(mode: String) =
    AnnotationConfigApplicationContext().apply {
      TestPropertyValues.of("twoq.cluster.mode=$mode", "twoq.cluster.timeout=10s").applyTo(this)
      register(Setup::class.java, Orders::class.java)
      registerBean(LettuceConnectionFactory::class.java, Supplier { LettuceConnectionFactory("127.0.0.1", port) })
      refresh()
    }

  @ParameterizedTest
  @ValueSource(strings = ["invalidate", "two-level"])
  fun onlyTheEvictedKeyGoes(mode: String) {
    val order = UUID(1, 2)
    val keys =
      mutableListOf<Any>(
        Line(order, 1),
        Search(Line(order, 1), DayOfWeek.MONDAY, listOf("red", "teapot")),
        Search(Line(order, 1), DayOfWeek.MONDAY, emptyList(), 2),
        SimpleKey(Line(order, 2), "de"),
        Pair("a", 1L),
        Hidden(1),
        Stock(Sku("teapot"), 3),
        Line(order, 3),
      )
    instance(mode).use { writer ->
      instance(mode).use { reader ->
        keys.forEach(reader.getBean(Orders::class.java)::find)
        val held = reader.getBean(CacheManager::class.java).getCache("orders")!!.nativeCache as TwoQCache<*, *>
        while (keys.size > 1) {
          val evicted = keys.removeAt(0)
          writer.getBean(Orders::class.java).update(evicted)
          await().atMost(Duration.ofMinutes(1)).until { evicted !in held.keys() }
          assertThat<Any?>(held.keys()).`as`("after $evicted").containsExactlyInAnyOrderElementsOf(keys)
        }
      }
    }
  }
}
