package dev.twoq.cache.internal.seam;

import java.util.function.LongSupplier;

/** The terms on which the result of one miss is cached. Set them before the result is given. */
public interface Terms {
  /**
   * Makes the result expire no later than a copy of it elsewhere. A cache that reads no clock
   * cannot see to that, and so does not keep such a result.
   *
   * @param remaining gives the nanoseconds that the other copy has left; {@code Long.MAX_VALUE} if
   *     it does not expire
   */
  void expireWithin(LongSupplier remaining);
}
