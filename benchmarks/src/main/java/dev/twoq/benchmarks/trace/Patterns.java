package dev.twoq.benchmarks.trace;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Generated workloads, each in proportion to a cache's size. */
public final class Patterns {
  private Patterns() {}

  public static List<Trace> forSize(int size) {
    int requests = 300 * size;
    Random random = new Random(size);
    int[] zipf = Zipf.sample(requests, 20 * size, 0.9, size);
    int fresh = 20 * size;
    Map<String, IntUnaryOperator> patterns = new LinkedHashMap<>();
    for (double factor : new double[] {1.05, 1.1, 1.25, 1.5, 2, 4}) {
      int span = (int) (size * factor);
      patterns.put("sweep-" + factor, i -> Math.min(i % (2 * span), 2 * span - 1 - i % (2 * span)));
    }
    patterns.put("zipf", i -> zipf[i]);
    patterns.put("zipf-moving", i -> zipf[i] + i / (40 * size) * fresh);
    patterns.put("zipf-with-scans", i -> i % (40 * size) < 30 * size ? zipf[i] : fresh + i);
    patterns.put("zipf-with-loop", i -> i % 2 == 0 ? zipf[i] : fresh + i / 2 % (size * 3 / 2));
    patterns.put(
        "zipf-with-pairs", i -> i % 2 == 1 ? zipf[i] : fresh + i / 4 + (i % 4 == 0 ? size / 5 : 0));
    patterns.put("newest-first", i -> fresh + i / 10 - zipf[i]);
    patterns.put("sliding-window", i -> i / 20 + random.nextInt(size * 9 / 10));
    patterns.put("uniform", i -> random.nextInt(2 * size));
    patterns.put("loop-moving", i -> i % (size * 13 / 10) + i / (50 * size) * 2 * size);
    patterns.put("loop-long", i -> i % (10 * size));
    List<Integer> deck = new ArrayList<>(IntStream.range(0, size * 8 / 5).boxed().toList());
    patterns.put(
        "shuffled-passes",
        i -> {
          if (i % deck.size() == 0) {
            Collections.shuffle(deck, random);
          }
          return deck.get(i % deck.size());
        });
    return patterns.entrySet().stream()
        .map(
            pattern ->
                new Trace(
                    pattern.getKey(),
                    IntStream.range(0, requests).map(pattern.getValue()).toArray()))
        .toList();
  }
}
