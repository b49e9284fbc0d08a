package dev.twoq.cache.internal.sizing;

/**
 * How the garbage collector stores large arrays. One of more than {@code threshold} bytes takes a
 * whole number of regions.
 */
record LargeArrays(long threshold, long regionBytes) {
  private static final long KB = 1 << 10;
  private static final long MB = 1 << 20;

  static LargeArrays of(VmOptions options) {
    long heap = options.number("MaxHeapSize", 0);
    if (options.isOn("UseG1GC", false)) {
      return inRegionsOf(options.number("G1HeapRegionSize", MB));
    } else if (options.isOn("UseShenandoahGC", false)) {
      return inRegionsOf(shenandoahRegion(options, heap));
    } else if (options.isOn("UseZGC", false)) {
      // Objects share a page if they take at most an eighth of it. Others get multiples of 2 MB.
      long largestSharedPage = powerOfTwoWithin(heap / 32, 2 * MB, 32 * MB);
      return new LargeArrays(largestSharedPage / 8, 2 * MB);
    }
    return new LargeArrays(Long.MAX_VALUE, 1);
  }

  /** Two arrays of more than half a region cannot share one. */
  private static LargeArrays inRegionsOf(long regionBytes) {
    return new LargeArrays(regionBytes / 2, regionBytes);
  }

  /** Shenandoah does not publish the size that it has chosen, so this repeats its choice. */
  private static long shenandoahRegion(VmOptions options, long heap) {
    long given = options.number("ShenandoahRegionSize", 0);
    return given > 0
        ? Long.highestOneBit(given)
        : powerOfTwoWithin(
            heap / options.number("ShenandoahTargetNumRegions", 2048),
            options.number("ShenandoahMinRegionSize", 256 * KB),
            options.number("ShenandoahMaxRegionSize", 32 * MB));
  }

  private static long powerOfTwoWithin(long bytes, long least, long most) {
    return Long.highestOneBit(Math.min(Math.max(bytes, least), most));
  }

  /** Returns the heap that an array of so many bytes takes. */
  long roundUp(long bytes) {
    return bytes <= threshold ? bytes : (bytes + regionBytes - 1) / regionBytes * regionBytes;
  }
}
