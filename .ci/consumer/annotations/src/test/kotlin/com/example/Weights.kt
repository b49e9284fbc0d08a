package com.example

import dev.twoq.cache.TwoQCache

/** Returns what a cache counts for a value. */
fun weightOf(value: Any): Long {
  val cache = TwoQCache.builder<Any, Any>().maxMemory(64L shl 20).build()
  val key = Any()
  cache.put(key, null)
  val without = cache.snapshot().weight()
  cache.put(key, value)
  return cache.snapshot().weight() - without
}
