package dev.twoq.cache;

import java.util.List;
import java.util.Optional;

/**
 * The hit ratios that other settings would have had on a cache's recent traffic. Only this library
 * implements this interface, and later releases may add methods to it.
 */
public interface Advice {
  /** Tells whether enough traffic has been seen. Until then there are no estimates. */
  boolean ready();

  /** Returns the number of recent look-ups that the advice describes. */
  long lookups();

  /** Returns the cache's real hit ratio over those look-ups. */
  double hitRatio();

  /** Returns estimates for a quarter, a half, once, twice and four times the size. */
  List<Estimate> sizes();

  /** Returns estimates for 2Q with other ratios, at the present size. */
  List<Estimate> ratios();

  /** Returns estimates for several policies with their defaults, at the present size. */
  List<Estimate> policies();

  /** Returns the estimate worth acting on, if any gains more than its error. */
  Optional<Estimate> recommendation();

  /** The expected result of one change. Only this library implements this interface. */
  interface Estimate {
    /** Returns the change, ready for {@link TwoQCache#retune}. */
    Tuning change();

    /** Returns the expected hit ratio. */
    double hitRatio();

    /** Returns the uncertainty of the difference from the present hit ratio. */
    double error();
  }
}
