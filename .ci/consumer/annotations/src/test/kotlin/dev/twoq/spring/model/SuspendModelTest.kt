package dev.twoq.spring.model

import dev.twoq.spring.TwoQCacheManager
import dev.twoq.spring.TwoQCacheManagerFactory
import dev.twoq.spring.annotation.CacheEvictTag
import dev.twoq.spring.annotation.CacheTag
import dev.twoq.spring.annotation.CacheableEach
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration
import java.util.concurrent.TimeUnit
import java.util.concurrent.atomic.AtomicLong
import java.util.function.IntFunction
import java.util.function.Supplier
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource
import org.springframework.boot.autoconfigure.ImportAutoConfiguration
import org.springframework.boot.test.util.TestPropertyValues
import org.springframework.cache.annotation.CacheConfig
import org.springframework.cache.annotation.CacheEvict
import org.springframework.cache.annotation.CachePut
import org.springframework.cache.annotation.Cacheable
import org.springframework.cache.annotation.EnableCaching
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.jdbc.datasource.DataSourceTransactionManager
import org.springframework.jdbc.datasource.DriverManagerDataSource
import org.springframework.transaction.TransactionDefinition.ISOLATION_READ_COMMITTED
import org.springframework.transaction.TransactionDefinition.ISOLATION_REPEATABLE_READ
import org.springframework.transaction.annotation.EnableTransactionManagement

/** Suspend functions and flows that share their entries with the [Readers] and [Writers]. */
@CacheConfig(cacheNames = ["items"])
internal open class Suspending(private val rows: Rows) {
  @Cacheable open suspend fun plain(id: Int): Rows.Row = rows.read(id)

  @Cacheable(sync = true) open suspend fun sync(id: Int): Rows.Row = rows.read(id)

  @CacheableEach open suspend fun each(ids: List<Int>): Map<Int, Rows.Row> = rows.readAll(ids)

  @Cacheable("lists")
  @CacheTag("'row:' + #p0")
  open fun stream(id: Int): Flow<Rows.Row> = flow { emit(rows.read(id)) }

  @Cacheable("parts") @CacheTag("'row:' + #p0") open suspend fun part(id: Int): Rows.Row = rows.read(id)

  @Cacheable("pages", key = "#p1")
  open suspend fun page(self: Suspending, id: Int): List<Rows.Row> =
    listOf(self.part(id), self.part((id + 1) % Rows.COUNT))

  @CacheEvict(key = "#p0")
  @CacheEvictTag("'row:' + #p0")
  open suspend fun evict(id: Int, version: Long) {
    rows.write(id, version)
  }

  @CachePut(key = "#p0")
  @CacheEvictTag("'row:' + #p0")
  open suspend fun put(id: Int, version: Long): Rows.Row = rows.write(id, version)
}

/** The starter's seeded model of reads, writes and transactions, with Kotlin's kinds of method. */
internal class SuspendModelTest {
  @EnableCaching(order = 0)
  @EnableTransactionManagement(order = 1)
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration::class, TwoQInterceptorAutoConfiguration::class)
  open class Setup

  private val reads: List<suspend Suspending.(Int) -> Collection<Rows.Row>> =
    listOf(
      { listOf(plain(it)) },
      { listOf(sync(it)) },
      { each(listOf(it, (it + 1) % Rows.COUNT)).values },
      { stream(it).toList() },
      { listOf(part(it)) },
      { page(this, it) },
    )

  @ParameterizedTest
  @ValueSource(
    strings =
      [
        "twoq.defaults.sync=false",
        "twoq.defaults.sync=true",
        "twoq.transaction-aware=true",
        "twoq.transaction-aware=true twoq.defaults.sync=true",
        "twoq.defaults.refresh-after=1m twoq.defaults.ttl=5m twoq.defaults.stale-if-error=5m",
        "twoq.defaults.size=2 twoq.defaults.policy=lru",
        "twoq.defaults.verify=100% twoq.defaults.verify-limit=3 twoq.defaults.copy=true",
      ]
  )
  fun noCallGetsAValueOlderThanAWriteThatHasEnded(property: String) {
    run(property, ISOLATION_READ_COMMITTED)
    run(property, ISOLATION_REPEATABLE_READ)
  }

  private fun run(property: String, isolation: Int) {
    val database = DriverManagerDataSource("jdbc:h2:mem:model;DB_CLOSE_DELAY=-1")
    val rows = Rows(database)
    AnnotationConfigApplicationContext().use { context ->
      TestPropertyValues.of(property.split(" ")).applyTo(context)
      context.register(Setup::class.java, Readers::class.java, Writers::class.java, Suspending::class.java)
      context.registerBean(Rows::class.java, Supplier { rows })
      context.registerBean(DataSourceTransactionManager::class.java, Supplier { DataSourceTransactionManager(database) })
      val nanos = AtomicLong()
      context.registerBean(
        TwoQCacheManager::class.java,
        Supplier {
          context.getBean(TwoQCacheManagerFactory::class.java).create().apply { configureDefaults { it.ticker(nanos::get) } }
        },
      )
      context.refresh()

      val instance = Instance(context)
      val bean = context.getBean(Suspending::class.java)
      // So that about half of all calls are Kotlin's.
      repeat(3) {
        reads.forEach { read -> instance.reads.add(IntFunction { id -> runBlocking { bean.read(id) } }) }
        instance.writes.add(Instance.Write { id, version -> runBlocking { bean.evict(id, version) } })
        instance.writes.add(Instance.Write { id, version -> runBlocking { bean.put(id, version) } })
      }
      val seed = System.getProperty("model.seed", "1").toLong() * 1000 + property.hashCode() + isolation
      Model(seed, rows, listOf(instance), isolation, "aware" in property) { nanos.addAndGet(TimeUnit.MINUTES.toNanos(1)) }
        .use { model ->
          model.run(1000)
          assertThat(model.hits).isGreaterThan(50)
        }
    }
  }
}
