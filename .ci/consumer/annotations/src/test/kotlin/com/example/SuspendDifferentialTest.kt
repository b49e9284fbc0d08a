package com.example

import java.io.IOException
import kotlin.random.Random
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.flow.toList
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test

/** Makes the same random calls of suspend functions through our interceptor and through Spring's. */
class SuspendDifferentialTest {
  private val calls: Map<String, suspend Prices.(Int) -> Any?> =
    mapOf(
      "plain" to { plain(it) },
      "none" to { none() },
      "two" to { two(it, if (it == 1) null else "eu") },
      "varargs" to { varargs(*IntArray(it)) },
      "inlined" to { inlined(Sku(it)) },
      "unless" to { unless(it) },
      "named" to { named(it, if (it == 1) null else "eu") },
      "beyond" to { beyond(it) },
      "sync" to { sync(it) },
      "both" to { both(it) },
      "unit" to { unit(it + 10) },
      "suspendingFlow" to { suspendingFlow(it).toList() },
      "plainFlow" to { plainFlow(it).toList() },
      // From 2 on it has two puts, of which Spring makes only the last.
      "mixed" to { mixed(minOf(it, 1)) },
      "put" to { put(it) },
      "evict" to { evict(it) },
      "clear" to { clear() },
    )

  @Test
  fun meansWhatSpringMeans() {
    Shop().use { ours ->
      Shop("twoq.interceptor.enabled=false").use { springs ->
        assertThat(ours.interceptor).isEqualTo("TwoQInterceptor")
        assertThat(springs.interceptor).isEqualTo("CacheInterceptor")
        val seeds = Random(System.getProperty("differential.seed", "1").toLong())
        repeat(3000) {
          val seed = seeds.nextLong()
          assertThat(play(ours, Random(seed))).isEqualTo(play(springs, Random(seed)))
        }
        assertThat(ours.cache().stats().hits()).isGreaterThan(300)
        assertThat(ours.cache().stats().puts()).isGreaterThan(300)
      }
    }
  }

  private fun play(shop: Shop, random: Random): String {
    val (name, function) = calls.entries.random(random)
    val id = random.nextInt(3)
    val ending = random.nextInt(6)
    val gate = CompletableDeferred<Unit>()
    if (random.nextBoolean()) gate.complete(Unit)
    shop.source.answer = {
      gate.await()
      when (ending) {
        0 -> null
        1 -> throw IOException("down")
        else -> "v${shop.source.runs}"
      }
    }
    val call = shop.start { function(id) }
    val waited = call.isActive
    // We evict for a cancelled write and Spring does not: see KnownDifferences.
    val cancels = random.nextInt(8) == 0 && name !in setOf("mixed", "put", "evict")
    if (cancels) call.cancel()
    gate.complete(Unit)
    // The messages of a cancellation name the coroutine.
    val result = runCatching { call.now() }.toString().replace(Regex("; job=.*"), "")
    return "$name($id), ending $ending, waited $waited, cancels $cancels: $result" +
      " after ${shop.source.runs} runs; ${state(shop, "x")}; ${state(shop, "y")}"
  }

  private fun state(shop: Shop, name: String): String {
    val cache = shop.cache(name)
    val entries = cache.keys().map { "${it.javaClass.name} $it = ${cache.peek(it)}" }.sorted()
    return with(cache.stats()) { "${hits()} hits, ${misses()} misses, ${puts()} puts, $entries" }
  }
}
