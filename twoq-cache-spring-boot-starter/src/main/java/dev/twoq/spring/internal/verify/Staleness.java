package dev.twoq.spring.internal.verify;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Stream;
import org.springframework.format.annotation.DurationFormat;
import org.springframework.format.datetime.standard.DurationFormatterUtils;

/**
 * The verdicts on one cache's verified hits, and the share of them that were stale, by the age of
 * the entry.
 */
public final class Staleness {
  /** The oldest age in each band. */
  public static final List<Duration> AGES =
      Stream.of(
              "100ms", "200ms", "500ms", "1s", "2s", "5s", "10s", "20s", "1m", "2m", "5m", "10m",
              "20m", "1h", "2h", "6h", "1d", "365d")
          .map(text -> DurationFormatterUtils.parse(text, DurationFormat.Style.SIMPLE))
          .toList();

  /** For an interval that holds the true share 99 times in 100. */
  private static final double Z = 2.576;

  private final AtomicLongArray verdicts = new AtomicLongArray(Verdict.values().length);
  private final AtomicLongArray verifiedByAge = new AtomicLongArray(AGES.size());
  private final AtomicLongArray staleByAge = new AtomicLongArray(AGES.size());

  /** So many of so many hits were stale. */
  public record Share(double stale, double verified) {
    public double ratio() {
      return verified == 0 ? 0 : stale / verified;
    }

    /** Returns the distance to the farther end of Wilson's score interval. */
    public double error() {
      double padded = verified + Z * Z;
      double centre = (stale + Z * Z / 2) / padded;
      return Math.abs(centre - ratio()) + Z * Math.sqrt(stale * (1 - ratio()) + Z * Z / 4) / padded;
    }

    Share plus(Share other, double part) {
      return new Share(stale + part * other.stale, verified + part * other.verified);
    }
  }

  /** Takes a negative age if it is not known. */
  @SuppressWarnings("EnumOrdinal")
  void count(Verdict verdict, long ageNanos) {
    verdicts.incrementAndGet(verdict.ordinal());
    if (ageNanos >= 0 && isDecided(verdict)) {
      int band = 0;
      while (band < AGES.size() - 1 && ageNanos > AGES.get(band).toNanos()) {
        band++;
      }
      verifiedByAge.incrementAndGet(band);
      staleByAge.addAndGet(band, verdict == Verdict.STALE ? 1 : 0);
    }
  }

  void reset() {
    for (AtomicLongArray counts : List.of(verdicts, verifiedByAge, staleByAge)) {
      for (int i = 0; i < counts.length(); i++) {
        counts.set(i, 0);
      }
    }
  }

  private static boolean isDecided(Verdict verdict) {
    return verdict == Verdict.FRESH || verdict.isWrong();
  }

  @SuppressWarnings("EnumOrdinal")
  public long count(Verdict verdict) {
    return verdicts.get(verdict.ordinal());
  }

  /** Leaves out the hits that were neither clearly right nor clearly wrong. */
  public Share overall() {
    return new Share(
        (double) count(Verdict.STALE),
        (double)
            Stream.of(Verdict.values()).filter(Staleness::isDecided).mapToLong(this::count).sum());
  }

  /** Takes an index into {@link #AGES}. */
  public Share inBand(int band) {
    return new Share((double) staleByAge.get(band), (double) verifiedByAge.get(band));
  }
}
