package com.example

import java.io.IOException
import java.time.Duration
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.junit.jupiter.api.Test

/** What a suspend function gets from our interceptor, and would not from Spring's. */
class SuspendGuaranteesTest {
  private fun Shop.hold() = CompletableDeferred<String?>().also { source.answer = it::await }

  @Test
  fun anEvictionDuringTheCallKeepsItsResultOut() =
    Shop().use<_, Unit> { shop ->
      val answer = shop.hold()
      val evicted = shop.start { plain(1) }
      val other = shop.start { plain(2) }
      shop.source.answer = { null }
      shop.start { evict(1) }.now()
      answer.complete("old")
      assertThat(listOf(evicted.now(), other.now())).containsExactly("old", "old")
      assertThat(shop.cache().keys()).containsExactly(2)
    }

  @Test
  fun aStaleValueStandsInForAFailureUntilItIsTooOld() =
    Shop("twoq.caches.x.ttl=10s", "twoq.caches.x.stale-if-error=10s").use<_, Unit> { shop ->
      shop.start { plain(1) }.now()
      shop.pass(15)
      val answer = shop.hold()
      val call = shop.start { plain(1) }
      answer.completeExceptionally(IOException("down"))
      assertThat(call.now()).isEqualTo("v1")
      assertThat(shop.cache().stats().staleServed()).isEqualTo(1)
      shop.pass(6)
      assertThatThrownBy { shop.start { plain(1) }.now() }.isInstanceOf(IOException::class.java)
    }

  @Test
  fun loadsAreCountedAndTimedToTheirEnd() =
    Shop().use<_, Unit> { shop ->
      val success = shop.hold()
      shop.start { plain(1) }
      shop.pass(2)
      success.complete("v")
      val failure = shop.hold()
      shop.start { plain(2) }
      shop.pass(3)
      failure.completeExceptionally(IOException("down"))
      assertThat(shop.start { plain(1) }.now()).isEqualTo("v")
      val stats = shop.cache().stats()
      assertThat(listOf(stats.loadSuccesses(), stats.loadFailures())).containsExactly(1, 1)
      assertThat(stats.loadTime()).isEqualTo(Duration.ofSeconds(5))
    }

  @Test
  fun concurrentMissesShareOneRunThatOutlivesItsCaller() =
    Shop("twoq.caches.x.sync=true").use<_, Unit> { shop ->
      val answer = shop.hold()
      val first = shop.start { unless(1) }
      val others = List(3) { shop.start { unless(1) } }
      first.cancel()
      answer.complete("shared")
      assertThat(others.map { it.now() }).containsOnly("shared")
      assertThat(shop.source.runs).isEqualTo(1)
      assertThat(shop.cache().peek(1)).isEqualTo("shared")
    }

  @Test
  fun aRejectedResultIsNotShared() =
    Shop("twoq.caches.x.sync=true").use<_, Unit> { shop ->
      val answer = shop.hold()
      val calls = List(2) { shop.start { unless(1) } }
      shop.source.answer = { "own" }
      answer.complete(null)
      assertThat(runBlocking { withTimeout(10_000) { calls.awaitAll() } })
        .containsExactly(null, "own")
    }

  @Test
  fun aRefreshRunsOnTheExecutorAndNoCallerWaits() {
    for (read in listOf<suspend Prices.() -> String?>({ plain(1) }, { sync(1) })) {
      Shop(
          "twoq.caches.x.ttl=60s",
          "twoq.caches.x.refresh-after=10s",
          "twoq.caches.x.refresh-executor=refresher",
        )
        .use { shop ->
          shop.start(read).now()
          shop.pass(11)
          val answer = shop.hold()
          assertThat(shop.start(read).now()).isEqualTo("v1")
          assertThat(shop.source.runs).isEqualTo(1)
          // The caller's coroutine has ended by now, and the refresh must not end with it.
          shop.tasks.single().run()
          assertThat(shop.start(read).now()).isEqualTo("v1")
          answer.complete("fresh")
          assertThat(shop.start(read).now()).isEqualTo("fresh")
          assertThat(shop.source.runs).isEqualTo(2)
        }
    }
  }
}
