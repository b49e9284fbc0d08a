package dev.twoq.cache.internal.advisor;

import dev.twoq.cache.Advice;
import dev.twoq.cache.Tuning;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Turns the shadows' misses into hit ratios and a recommendation.
 *
 * <p>A very hot key skews a sample's hits, by being in it or not, but adds almost nothing to its
 * misses. So only misses are scaled up, and they are divided by the real number of look-ups. Each
 * estimate is then the real hit ratio plus the difference between two shadows, which cancels the
 * error that the shadows share.
 */
final class Estimator {
  private static final int MIN_BLOCKS = 4;
  private static final double MIN_ERROR = 0.005;

  /** Memory is not free: growth must save at least this share of the loads. */
  private static final double WORTH_GROWING = 0.1;

  /** So many sampled misses count as much as the nominal rate in judging the sample's share. */
  private static final double PRIOR_MISSES = 200;

  private final Simulation simulation;
  private final List<Window.Block> blocks;
  private final int present;
  private final long lookups;
  private final double hitRatio;
  private final double scale;

  private record Result(
      boolean ready,
      long lookups,
      double hitRatio,
      List<Advice.Estimate> sizes,
      List<Advice.Estimate> ratios,
      List<Advice.Estimate> policies,
      Optional<Advice.Estimate> recommendation)
      implements Advice {}

  private record Expected(Tuning change, double hitRatio, double error)
      implements Advice.Estimate {}

  private Estimator(Simulation simulation) {
    this.simulation = simulation;
    blocks = simulation.window.blocks();
    present = simulation.alternatives.indexOf(simulation.settings);
    lookups = sum(block -> block.lookups);
    long misses = sum(block -> block.misses);
    hitRatio = lookups == 0 ? 0 : 1 - (double) misses / lookups;
    scale =
        (misses + PRIOR_MISSES / simulation.rate)
            / (sum(block -> block.sampledMisses) + PRIOR_MISSES);
  }

  static Advice advise(Simulation simulation, boolean resizable) {
    return new Estimator(simulation).advise(resizable);
  }

  private Advice advise(boolean resizable) {
    if (blocks.size() < MIN_BLOCKS) {
      return new Result(
          false, lookups, hitRatio, List.of(), List.of(), List.of(), Optional.empty());
    }
    List<Advice.Estimate> sizes =
        Alternatives.sizes(simulation.settings).stream().map(this::estimate).toList();
    List<Advice.Estimate> ratios = Alternatives.ratios().stream().map(this::estimate).toList();
    List<Advice.Estimate> policies = Alternatives.policies().stream().map(this::estimate).toList();
    return new Result(
        true,
        lookups,
        hitRatio,
        sizes,
        ratios,
        policies,
        recommend(
            resizable ? sizes : List.of(), Stream.concat(policies.stream(), ratios.stream())));
  }

  private Advice.Estimate estimate(Tuning change) {
    int shadow = simulation.alternatives.indexOf(simulation.settings.with(change));
    ToLongFunction<Window.Block> saved =
        block -> block.shadowMisses[present] - block.shadowMisses[shadow];
    double gain = scale * (double) sum(saved) / (double) lookups;
    double squares = 0;
    for (Window.Block block : blocks) {
      squares +=
          Math.pow(scale * (double) saved.applyAsLong(block) / (double) block.lookups - gain, 2);
    }
    double overTime = Math.sqrt(squares / (blocks.size() - 1) / blocks.size());
    double overKeys =
        (1 - hitRatio + Math.abs(gain))
            * Math.sqrt((1 - simulation.rate) / (simulation.sampledEntries() + 1));
    double error =
        shadow == present ? 0 : Math.max(MIN_ERROR, 2 * Math.hypot(overTime, overKeys / 2));
    return new Expected(change, Math.max(0, Math.min(1, hitRatio + gain)), error);
  }

  /**
   * Prefers a change that costs no memory, unless the smallest growth worth making gains twice as
   * much.
   */
  private Optional<Advice.Estimate> recommend(
      List<Advice.Estimate> sizes, Stream<Advice.Estimate> free) {
    Optional<Advice.Estimate> best =
        free.filter(this::isSure).max(Comparator.comparingDouble(Advice.Estimate::hitRatio));
    double toBeat = Math.max(WORTH_GROWING * (1 - hitRatio), 2 * best.map(this::gain).orElse(0.0));
    return sizes.stream()
        .filter(size -> size.change().size().orElseThrow() > simulation.settings.capacity())
        .filter(size -> isSure(size) && gain(size) >= WORTH_GROWING * (1 - hitRatio))
        .findFirst()
        .filter(size -> gain(size) >= toBeat)
        .or(() -> best);
  }

  private boolean isSure(Advice.Estimate estimate) {
    return gain(estimate) > estimate.error();
  }

  private double gain(Advice.Estimate estimate) {
    return estimate.hitRatio() - hitRatio;
  }

  private long sum(ToLongFunction<Window.Block> count) {
    return blocks.stream().mapToLong(count).sum();
  }
}
