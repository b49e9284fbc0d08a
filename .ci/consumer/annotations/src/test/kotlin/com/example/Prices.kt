package com.example

import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flow
import org.springframework.cache.annotation.CacheConfig
import org.springframework.cache.annotation.CacheEvict
import org.springframework.cache.annotation.CachePut
import org.springframework.cache.annotation.Cacheable
import org.springframework.cache.annotation.Caching

/** The body of every function, which a test replaces. */
class Source {
  var runs = 0
  var answer: suspend () -> String? = { "v$runs" }

  suspend fun read(): String? {
    runs++
    return answer()
  }
}

@JvmInline value class Sku(val number: Int)

@CacheConfig(cacheNames = ["x"])
open class Prices(private val source: Source) {
  @Cacheable open suspend fun plain(id: Int) = source.read()

  @Cacheable open suspend fun none() = source.read()

  @Cacheable open suspend fun two(id: Int, region: String?) = source.read()

  @Cacheable open suspend fun varargs(vararg ids: Int) = source.read()

  @Cacheable(key = "'sku' + #p0") open suspend fun inlined(sku: Sku) = source.read()

  @Cacheable(key = "#id", unless = "#result == null")
  open suspend fun unless(id: Int) = source.read()

  @Cacheable(key = "#region + ':' + #a0", condition = "#id > 0")
  open suspend fun named(id: Int, region: String?) = source.read()

  /** The second argument is the continuation. */
  @Cacheable(key = "#p1 == null") open suspend fun beyond(id: Int) = source.read()

  @Cacheable(sync = true) open suspend fun sync(id: Int) = source.read()

  @Cacheable("x", "y") open suspend fun both(id: Int) = source.read()

  @Cacheable("y")
  open suspend fun unit(id: Int) {
    source.read()
  }

  @Cacheable(key = "'flow' + #id")
  open suspend fun suspendingFlow(id: Int): Flow<String> = flow { source.read()?.let { emit(it) } }

  @Cacheable(key = "'flow' + #id")
  open fun plainFlow(id: Int): Flow<String> = flow { source.read()?.let { emit(it) } }

  @Caching(cacheable = [Cacheable()], put = [CachePut("y", condition = "#id > 1")])
  open suspend fun mixed(id: Int) = source.read()

  @CachePut open suspend fun put(id: Int) = source.read()

  @CacheEvict open suspend fun evict(id: Int) = source.read()

  @CacheEvict(allEntries = true, beforeInvocation = true) open suspend fun clear() = source.read()
}
