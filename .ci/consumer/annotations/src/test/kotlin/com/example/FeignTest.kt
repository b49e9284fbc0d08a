package com.example

import com.sun.net.httpserver.HttpServer
import dev.twoq.spring.TwoQCacheManager
import java.net.InetAddress
import java.net.InetSocketAddress
import java.time.Duration
import java.util.concurrent.atomic.AtomicInteger
import java.util.concurrent.atomic.AtomicLong
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Test
import org.springframework.boot.WebApplicationType
import org.springframework.boot.autoconfigure.EnableAutoConfiguration
import org.springframework.boot.builder.SpringApplicationBuilder
import org.springframework.cache.annotation.CacheEvict
import org.springframework.cache.annotation.Cacheable
import org.springframework.cache.annotation.EnableCaching
import org.springframework.cloud.openfeign.EnableFeignClients
import org.springframework.cloud.openfeign.FeignClient
import org.springframework.context.annotation.Bean
import org.springframework.context.annotation.Configuration
import org.springframework.core.env.Environment
import org.springframework.web.bind.annotation.DeleteMapping
import org.springframework.web.bind.annotation.GetMapping
import org.springframework.web.bind.annotation.PathVariable

@FeignClient("quotes", url = "\${quotes.url}")
interface Quotes {
  @Cacheable("quotes") @GetMapping("/{id}") fun find(@PathVariable("id") id: Int): String

  @CacheEvict("quotes") @DeleteMapping("/{id}") fun delete(@PathVariable("id") id: Int)
}

/** Feign runs Spring's interceptor inside the proxy that has ours, so each call is nested in itself. */
class FeignTest {
  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  @EnableAutoConfiguration
  @EnableFeignClients(clients = [Quotes::class])
  class Setup {
    @Bean fun nanos() = AtomicLong()

    @Bean
    fun cacheManager(nanos: AtomicLong, environment: Environment) =
      TwoQCacheManager().apply {
        configureDefaults { cache ->
          cache.ticker(nanos::get).ttl(Duration.ofMinutes(10))
          if (environment.containsProperty("refreshing")) {
            cache.refreshAfter(Duration.ofMinutes(5)).staleIfError(Duration.ofMinutes(10))
          }
        }
      }
  }

  private val requests = AtomicInteger()
  @Volatile private var status = 200
  private val server =
    HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0).apply {
      createContext("/") { exchange ->
        val body = "answer ${requests.incrementAndGet()}".toByteArray()
        exchange.responseHeaders.add("Content-Type", "text/plain")
        exchange.sendResponseHeaders(status, body.size.toLong())
        exchange.responseBody.use { it.write(body) }
      }
      start()
    }

  @AfterEach fun stop() = server.stop(0)

  private fun <T> run(property: String, calls: (Quotes, (Long) -> Unit) -> T): T =
    SpringApplicationBuilder(Setup::class.java)
      .web(WebApplicationType.NONE)
      .properties(
        property,
        "quotes.url=http://127.0.0.1:${server.address.port}",
        "spring.cloud.compatibility-verifier.enabled=false",
        "spring.data.redis.repositories.enabled=false",
        "twoq.checks=fail",
      )
      .run()
      .use { context ->
        requests.set(0)
        val nanos = context.getBean(AtomicLong::class.java)
        calls(context.getBean(Quotes::class.java)) { nanos.addAndGet(Duration.ofMinutes(it).toNanos()) }
      }

  @Test
  fun answersAsUnderSpringsInterceptor() {
    val (ours, springs) =
      listOf(true, false).map { enabled ->
        run("twoq.interceptor.enabled=$enabled") { quotes, passMinutes ->
          val random = java.util.Random(1)
          List(100) {
            val id = random.nextInt(3)
            when (random.nextInt(8)) {
              0 -> quotes.delete(id)
              1 -> passMinutes(4)
            }
            quotes.find(id)
          }
        }
      }
    assertThat(ours).isEqualTo(springs)
    assertThat(ours.distinct().size).isBetween(10, 90)
  }

  @Test
  fun aRefreshReachesTheServerAndAStaleValueEnds() =
    run<Unit>("refreshing=true") { quotes, passMinutes ->
      quotes.find(1)
      passMinutes(6)
      assertThat(quotes.find(1)).isEqualTo("answer 2")

      status = 500
      passMinutes(15)
      assertThat(quotes.find(1)).isEqualTo("answer 2")
      passMinutes(6)
      assertThat(runCatching { quotes.find(1) }.isFailure).isTrue()
    }
}
