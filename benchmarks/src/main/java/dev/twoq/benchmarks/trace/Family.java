package dev.twoq.benchmarks.trace;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Kinds of pattern whose sizes and shapes are drawn from a seed, so that none can be tuned for. */
public enum Family {
  /** Up to 100 passes forward and back, over 1.03 to 6 times the size. */
  SWEEPS {
    @Override
    Trace draw(int size, Random random) {
      int span = spanBeyond(size, random);
      int passes = 10 + random.nextInt(91);
      return trace(span, size, passes, span * passes, sweep(span));
    }
  },
  /** The same, with a Zipf request after every two. */
  MIXED_SWEEPS {
    @Override
    Trace draw(int size, Random random) {
      int span = spanBeyond(size, random);
      int passes = 10 + random.nextInt(91);
      int requests = span * passes * 3 / 2;
      int[] zipf = Zipf.sample(requests, 5 * size, 0.9, random.nextInt());
      return trace(
          span,
          size,
          passes,
          requests,
          i -> i % 3 == 0 ? span + zipf[i] : sweep(span).applyAsInt(i - i / 3 - 1));
    }
  },
  /** Twenty loops in turn, each over 0.8 to 1 times the size and for 3 to 12 passes. */
  CHANGING_LOOPS {
    @Override
    Trace draw(int size, Random random) {
      int span = size - random.nextInt(size / 5);
      int passes = 3 + random.nextInt(10);
      return trace(
          span, size, passes, span * passes * 20, i -> i % span + i / (span * passes) * span);
    }
  };

  private static final int CELLS = 40;

  abstract Trace draw(int size, Random random);

  /** Returns cells at sizes from 100 to 10,000. */
  public List<Cell> cells(long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, CELLS)
        .map(cell -> (int) Math.pow(10, 2 + 2 * random.nextDouble()))
        .mapToObj(size -> new Cell(draw(size, random), size))
        .toList();
  }

  private static int spanBeyond(int size, Random random) {
    return (int) (size * 1.03 * Math.pow(6 / 1.03, random.nextDouble()));
  }

  private static IntUnaryOperator sweep(int span) {
    return i -> Math.min(i % (2 * span), 2 * span - 1 - i % (2 * span));
  }

  private static Trace trace(int span, int size, int passes, int requests, IntUnaryOperator keyAt) {
    return new Trace(
        String.format(Locale.ROOT, "%.2fx%d", (double) span / size, passes),
        IntStream.range(0, requests).map(keyAt).toArray());
  }
}
