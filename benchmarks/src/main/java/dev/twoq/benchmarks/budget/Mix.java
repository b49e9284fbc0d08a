package dev.twoq.benchmarks.budget;

import dev.twoq.benchmarks.trace.KeyLog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Several caches' traffic, and the bytes that they have between them. */
record Mix(long bytes, List<Part> parts) {
  /** What an entry costs beside its value, under every contender. */
  static final int ENTRY_BYTES = 100;

  private static final int MOST_REQUESTS = 600_000;
  private static final Pattern PART = Pattern.compile("([\\w.-]+):(\\d{1,9}):(\\d{1,9})");

  /** One cache. Its loads cost one amount in the first half of its trace, and one in the second. */
  @SuppressWarnings("ArrayRecordComponent")
  record Part(int[] keys, int valueBytes, long earlyCost, long lateCost) {
    long costAt(int request) {
      return request < keys.length / 2 ? earlyCost : lateCost;
    }
  }

  /** Reads a mix such as {@code 16MB,web07:2000:20,oltp:8000:1}. */
  static Mix parse(String text, Path traces) throws IOException {
    String[] fields = text.split(",", -1);
    if (fields.length < 2
        || !fields[0].matches("[1-9]\\d{0,4}MB")
        || !Arrays.stream(fields).skip(1).allMatch(PART.asMatchPredicate())) {
      throw new IllegalArgumentException(
          "--mix is '"
              + text
              + "', but it must be a budget and then trace:value bytes:load cost"
              + " for each cache, as in 16MB,web07:2000:20,oltp:8000:1");
    }
    List<Part> parts = new ArrayList<>();
    for (int i = 1; i < fields.length; i++) {
      Matcher part = PART.matcher(fields[i]);
      var unused = part.matches();
      int[] keys = KeyLog.read(traces.resolve(part.group(1) + ".txt.gz")).keys();
      long cost = Long.parseLong(part.group(3));
      parts.add(new Part(cut(keys, 0, MOST_REQUESTS), Integer.parseInt(part.group(2)), cost, cost));
    }
    return new Mix(Long.parseLong(fields[0].replace("MB", "")) << 20, parts);
  }

  private static int[] cut(int[] keys, int from, int length) {
    return Arrays.copyOfRange(keys, from, Math.min(keys.length, from + length));
  }

  /**
   * Makes many caches from stretches of these parts' traces, with values of 100 bytes to 10 KB and
   * costs of 1 to 100.
   */
  static Mix many(int caches, long bytesEach, List<Part> sources) {
    Random random = new Random(1);
    List<Part> parts = new ArrayList<>();
    for (int i = 0; i < caches; i++) {
      int[] keys = sources.get(i % sources.size()).keys;
      int length = Math.min(keys.length, 10_000 + random.nextInt(50_000));
      long cost = Math.round(Math.pow(100, random.nextDouble()));
      parts.add(
          new Part(
              cut(keys, random.nextInt(keys.length - length + 1), length),
              (int) (100 * Math.pow(100, random.nextDouble())),
              cost,
              cost));
    }
    return new Mix(caches * bytesEach, parts);
  }

  /**
   * Halfway, the dearest cache gets the cheapest's cost, the second dearest the next, and so on.
   */
  Mix withCostsSwapped() {
    List<Integer> ranked =
        IntStream.range(0, parts.size())
            .boxed()
            .sorted(Comparator.comparingLong(i -> parts.get(i).earlyCost))
            .toList();
    List<Part> swapped = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Part part = parts.get(i);
      Part opposite = parts.get(ranked.get(parts.size() - 1 - ranked.indexOf(i)));
      swapped.add(new Part(part.keys, part.valueBytes, part.earlyCost, opposite.earlyCost));
    }
    return new Mix(bytes, swapped);
  }
}
