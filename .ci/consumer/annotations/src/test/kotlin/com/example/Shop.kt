package com.example

import dev.twoq.cache.TwoQCache
import dev.twoq.spring.TwoQCacheManager
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration
import io.micrometer.observation.ObservationRegistry
import java.time.Duration
import java.util.concurrent.Executor
import java.util.concurrent.atomic.AtomicLong
import java.util.function.Supplier
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import org.springframework.aop.framework.Advised
import org.springframework.beans.factory.config.BeanPostProcessor
import org.springframework.boot.autoconfigure.ImportAutoConfiguration
import org.springframework.boot.test.util.TestPropertyValues
import org.springframework.cache.CacheManager
import org.springframework.cache.annotation.EnableCaching
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.context.annotation.Configuration

/** A context around [Prices], whose clock and executor move only when a test says so. */
class Shop(vararg properties: String) : AutoCloseable {
  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration::class)
  class Setup

  val source = Source()
  val tasks = ArrayDeque<Runnable>()
  val observations: ObservationRegistry = ObservationRegistry.create()
  private val clock = AtomicLong()
  private val context = AnnotationConfigApplicationContext()

  init {
    TestPropertyValues.of(*properties).applyTo(context)
    context.beanFactory.addBeanPostProcessor(
      object : BeanPostProcessor {
        override fun postProcessBeforeInitialization(bean: Any, name: String): Any {
          (bean as? TwoQCacheManager)?.configureDefaults { it.ticker(clock::get) }
          return bean
        }
      }
    )
    context.register(Setup::class.java)
    context.registerBean("refresher", Executor::class.java, Supplier { Executor(tasks::addLast) })
    context.registerBean(ObservationRegistry::class.java, Supplier { observations })
    context.registerBean(Prices::class.java, Supplier { Prices(source) })
    context.refresh()
  }

  val prices: Prices = context.getBean(Prices::class.java)

  val interceptor: String = (prices as Advised).advisors.single().advice.javaClass.simpleName

  @Suppress("UNCHECKED_CAST")
  fun cache(name: String = "x") =
    context.getBean(CacheManager::class.java).getCache(name)!!.nativeCache as TwoQCache<Any, Any>

  fun pass(seconds: Long) {
    clock.addAndGet(Duration.ofSeconds(seconds).toNanos())
  }

  /** Runs a call on this thread until it has to wait. */
  fun <T> start(call: suspend Prices.() -> T): Deferred<T> =
    CoroutineScope(Dispatchers.Unconfined).async { prices.call() }

  override fun close() = context.close()
}

/** Returns the result of a call that must have ended. */
@OptIn(kotlinx.coroutines.ExperimentalCoroutinesApi::class)
fun <T> Deferred<T>.now(): T = getCompleted()
