package com.example

import java.nio.file.Files
import java.nio.file.Path
import java.util.function.Supplier
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.springframework.cache.annotation.Cacheable
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.stereotype.Service

@Service
open class Rates(private val fetch: suspend (String) -> Double) {
  @Cacheable("rates") open suspend fun find(currency: String): Double = fetch(currency)
}

/** The manual's example in Kotlin. */
class ManualTest {
  @Test
  fun theExampleIsTheClassAboveAndCaches() {
    val example = Files.readString(Path.of("../../../docs/reactive.md")).substringAfter("```kotlin").substringBefore("```")
    assertThat(Files.readString(Path.of("src/test/kotlin/com/example/ManualTest.kt"))).contains(example)

    var calls = 0.0
    AnnotationConfigApplicationContext().use { context ->
      context.register(Shop.Setup::class.java)
      context.registerBean(Rates::class.java, Supplier { Rates { ++calls } })
      context.refresh()
      val rates = context.getBean(Rates::class.java)
      assertThat(runBlocking { listOf(rates.find("EUR"), rates.find("EUR")) }).containsOnly(1.0)
    }
  }
}
