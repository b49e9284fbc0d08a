package dev.twoq.cache.internal.budget;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Sets the members' targets: each byte goes to the cache in which it saves the most load time. */
final class Planner {
  /** Traffic counts half once the caches have had so many writes for each of their entries. */
  private static final double HALF_LIFE = 12;

  /** A byte moves only to where it saves this many times as much, so that noise moves none. */
  private static final double LOYALTY = 1.5;

  /**
   * Nor is a plan taken up unless it changes some target by one part in so many, or gives room for
   * a first entry.
   */
  private static final int LEAST_CHANGE = 16;

  /** Each member keeps one such part of an even share, whatever it saves. */
  private static final int FLOOR = 16;

  /** A sampler looks as far as so many times the member's own or an even share. */
  private static final int REACH = 8;

  private record Bid(int member, double bytes, double worth) implements Comparable<Bid> {
    @Override
    public int compareTo(Bid other) {
      return Double.compare(other.worth, worth);
    }
  }

  private Planner() {}

  static void plan(List<Member> members, long available) {
    int count = members.size();
    double writes = 0;
    double entries = 0;
    double costs = 0;
    int timed = 0;
    for (Member member : members) {
      writes += (double) member.readCounters();
      entries += member.entries();
      if (!Double.isNaN(member.missCost())) {
        costs += member.missCost();
        timed++;
      }
    }
    double kept = Math.pow(0.5, writes / (HALF_LIFE * Math.max(entries, 256.0 * count)));
    long even = available / count;
    long[] plan = new long[count];
    long left = available;
    List<Bid> bids = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Member member = members.get(i);
      double cost = member.missCost();
      Curve curve =
          member.curve(
              kept,
              !Double.isNaN(cost) ? cost : timed == 0 ? 1 : costs / timed,
              Math.min(available, REACH * Math.max(even, member.held())));
      plan[i] = Math.max(even / FLOOR, Math.min(even / 2, member.sampler.blindSpot()));
      left -= plan[i];
      bid(i, curve, (double) plan[i], (double) member.target, bids);
    }
    Collections.sort(bids);
    for (Bid bid : bids) {
      long bytes = Math.min(left, (long) bid.bytes);
      plan[bid.member] += bytes;
      left -= bytes;
    }
    boolean differs = false;
    for (int i = 0; i < count; i++) {
      // What nobody has shown a use for may yet have one. A target costs nothing until it is used.
      plan[i] += left / count;
      long target = members.get(i).target;
      differs |= Math.abs(plan[i] - target) > Math.max(target, even / 4) / LEAST_CHANGE;
      long entry = members.get(i).sampler.entryBytes();
      differs |= target < entry && entry <= plan[i];
    }
    for (int i = 0; differs && i < count; i++) {
      members.get(i).target = plan[i];
    }
  }

  /** Bids for the curve above the floor, and higher for what the member has already. */
  private static void bid(int member, Curve curve, double floor, double target, List<Bid> bids) {
    double from = 0;
    for (Curve.Stretch stretch : curve.stretches) {
      double to = from + stretch.bytes();
      double start = Math.max(from, floor);
      double middle = Math.min(to, Math.max(start, target));
      if (middle > start) {
        bids.add(new Bid(member, middle - start, LOYALTY * stretch.savingPerByte()));
      }
      if (to > Math.max(start, middle)) {
        bids.add(new Bid(member, to - Math.max(start, middle), stretch.savingPerByte()));
      }
      from = to;
    }
  }
}
