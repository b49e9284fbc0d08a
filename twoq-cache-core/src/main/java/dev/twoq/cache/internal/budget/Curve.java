package dev.twoq.cache.internal.budget;

import java.util.ArrayList;
import java.util.List;

/**
 * What a cache saves as its memory grows, as the straight stretches of the curve's upper hull. The
 * hull spans a cliff, such as that of a loop, which the slope at the present size would not show.
 */
final class Curve {
  /** So many more bytes, each of which saves so much. */
  record Stretch(double bytes, double savingPerByte) {}

  /** Each saves less for a byte than the one before. */
  final List<Stretch> stretches = new ArrayList<>();

  private final double entryBytes;
  private double bytes;
  private double saving;

  /** A part of an entry saves nothing, so each point is rounded up to whole ones of this size. */
  Curve(double entryBytes) {
    this.entryBytes = entryBytes;
  }

  /** Goes on by a share of its bytes, at a share of the slope over as many of its last ones. */
  void prolong(double byBytes, double bySlope) {
    double more = byBytes * bytes;
    double saved = 0;
    double left = more;
    for (int i = stretches.size() - 1; i >= 0 && left > 0; i--) {
      saved += Math.min(left, stretches.get(i).bytes) * stretches.get(i).savingPerByte;
      left -= stretches.get(i).bytes;
    }
    extendTo(bytes + more, saving + bySlope * saved);
  }

  /** Goes on to a point, unless that saves no more than the last. */
  void extendTo(double nextBytes, double nextSaving) {
    double more = nextSaving - saving;
    if (!(more > 0)) {
      return;
    }
    double width = Math.max(1, Math.ceil(nextBytes / entryBytes) * entryBytes - bytes);
    bytes += width;
    saving = nextSaving;
    while (!stretches.isEmpty()
        && stretches.get(stretches.size() - 1).savingPerByte <= more / width) {
      Stretch flatter = stretches.remove(stretches.size() - 1);
      width += flatter.bytes;
      more += flatter.bytes * flatter.savingPerByte;
    }
    stretches.add(new Stretch(width, more / width));
  }
}
