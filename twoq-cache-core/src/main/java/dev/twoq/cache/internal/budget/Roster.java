package dev.twoq.cache.internal.budget;

import dev.twoq.cache.internal.store.Allowance;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;

/** A budget's members, held weakly. All but {@link #count} needs the budget's lock. */
final class Roster {
  /** With less for each, the controller would take most of the budget. */
  static final long LEAST_PER_MEMBER = 8 << 10;

  /** The samplers share one part in so many. */
  private static final int SAMPLERS_PART = 192;

  private long total;
  private final List<WeakReference<Member>> joined = new ArrayList<>();
  private volatile int count = 1;

  Roster(long total) {
    this.total = total;
  }

  /** Returns the members as of the last round or arrival; at least 1. */
  int count() {
    return count;
  }

  void resize(long next) {
    total = next;
  }

  boolean isFull(List<Member> members) {
    return (members.size() + 1) * LEAST_PER_MEMBER > total;
  }

  /**
   * Takes a member in, with an average target until it shows what it saves. It is added to the
   * list. Returns the bytes left for the caches.
   */
  long admit(Member member, Allowance allowance, List<Member> members) {
    List<Member> others = List.copyOf(members);
    members.add(0, member);
    joined.add(new WeakReference<>(member));
    member.join(allowance);
    long available = fitSamplers(members);
    member.target = available / (others.size() + 1);
    trimTargets(others, available - member.target);
    return available;
  }

  /** Targets beyond what there is would have some member ask in vain on each write. */
  static void trimTargets(List<Member> members, long available) {
    long targets = 0;
    for (Member member : members) {
      targets += member.target;
    }
    if (targets > available) {
      for (Member member : members) {
        long scaled = (long) ((double) member.target * (double) (available - 1) / (double) targets);
        member.target = scaled;
      }
    }
  }

  /** Sizes the samplers for these members, and returns the bytes left for the caches. */
  long fitSamplers(List<Member> members) {
    long available = total;
    for (Member member : members) {
      available -= member.fitInto(total / SAMPLERS_PART / members.size());
    }
    count = Math.max(1, members.size());
    return available;
  }

  /** Returns the members, and forgets those that have been collected. */
  List<Member> members() {
    List<Member> members = new ArrayList<>(joined.size());
    for (int i = joined.size() - 1; i >= 0; i--) {
      Member member = joined.get(i).get();
      if (member == null || !member.hasJoined()) {
        joined.remove(i);
      } else {
        members.add(member);
      }
    }
    return members;
  }
}
