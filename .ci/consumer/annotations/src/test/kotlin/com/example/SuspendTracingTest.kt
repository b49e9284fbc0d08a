package com.example

import io.micrometer.observation.Observation
import io.micrometer.observation.ObservationHandler
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.reactor.ReactorContext
import kotlinx.coroutines.withContext
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource
import reactor.util.context.Context

class SuspendTracingTest {
  private val key = "micrometer.observation"

  @ParameterizedTest
  @ValueSource(strings = ["plain", "setting", "attribute"])
  fun `a function finds its load in Reactor's context until it has ended`(sharing: String) {
    Shop("twoq.defaults.observe=true", "twoq.defaults.sync=${sharing == "setting"}").use { shop ->
      val ended = mutableListOf<Observation.Context>()
      shop.observations
        .observationConfig()
        .observationHandler(
          object : ObservationHandler<Observation.Context> {
            override fun supportsContext(context: Observation.Context) = true

            override fun onStop(context: Observation.Context) {
              ended += context
            }
          }
        )
      val gate = CompletableDeferred<Unit>()
      shop.source.answer = {
        gate.await()
        currentCoroutineContext()[ReactorContext]!!.context.get<Observation>(key).context.name
      }
      val request = Observation.start("request", shop.observations)

      val call =
        shop.start {
          withContext(ReactorContext(Context.of(key, request))) {
            if (sharing == "attribute") sync(1) else plain(1)
          }
        }
      assertThat(ended).isEmpty()
      gate.complete(Unit)

      assertThat(call.now()).isEqualTo("twoq.cache.load")
      assertThat(ended.single().getLowCardinalityKeyValue("outcome")?.value).isEqualTo("success")
      if (sharing != "attribute") {
        assertThat(ended.single().parentObservation).isSameAs(request)
      }
    }
  }
}
