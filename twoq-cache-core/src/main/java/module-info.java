/** A bounded, concurrent cache. Start at {@link dev.twoq.cache.TwoQCache#builder}. */
@SuppressWarnings("module") // The starter is built after the core.
module dev.twoq.cache {
  requires static transitive org.jspecify;

  exports dev.twoq.cache;
  exports dev.twoq.cache.internal.seam to
      dev.twoq.spring;
}
