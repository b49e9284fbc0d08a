package com.example

import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.withinPercentage
import org.junit.jupiter.api.Test
import org.openjdk.jol.info.GraphStats

class KotlinWeighingTest {
  @JvmInline value class Sku(val code: String)

  data class Item(val sku: Sku, val name: String, val cents: Long, val stock: Int?, val tags: List<String>)

  class Basket(val items: List<Item>) {
    val summary by lazy { items.joinToString { it.name } }
  }

  private fun item(id: Int) = Item(Sku("S-$id"), "Item number $id", 1999, 1000 + id, listOf("new $id", "sale $id"))

  @Test
  fun kotlinsClassesAreWithinATenthOfJol() {
    System.setProperty("jol.magicFieldOffset", "true")
    System.setProperty("jol.skipHotspotSAAttach", "true")
    val items = (1..50).map(::item)
    val values =
      listOf(
        item(1),
        items,
        item(1) to item(2),
        items.associateBy { it.name },
        items.groupBy { it.stock!! % 5 },
        items.toSet(),
        mapOf("first" to item(1), "second" to item(2)),
        buildList { addAll(items) },
        buildMap { items.forEach { put(it.name, it) } },
        Basket(items).also { it.summary },
      )
    for (value in values) {
      assertThat(weightOf(value))
        .describedAs(value.javaClass.name)
        .isCloseTo(GraphStats.parseInstance(value).totalSize(), withinPercentage(10))
    }
  }

  @Test
  fun aLazyPropertyStaysUncomputed() {
    val property = lazy { "x".repeat(100_000) }
    assertThat(weightOf(property)).isLessThan(200)
    assertThat(property.isInitialized()).isFalse()
  }
}
