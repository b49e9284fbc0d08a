package dev.twoq.cache.internal.policy;

import dev.twoq.cache.internal.store.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The rules of {@code adaptive} for entries of equal weight, with lists, maps and whole keys. Only
 * the hash function is the policy's own, since it decides which ghost or duel gives way to another.
 */
final class AdaptiveModel extends Models.Model {
  private static final int TURNOVER = 512;
  private static final int STEPS = 64;

  private static final class State {
    boolean hit;
    int uses;
    int credit;
    int stamp;
  }

  private record Ghost(int fingerprint, int uses, int stamp) {}

  private record Departure(Integer key, int number) {}

  private record Duel(Integer stayer, int stamp, Integer leaver, int began, boolean admitted) {}

  private final List<Integer> burst = new ArrayList<>();
  private final List<Integer> recent = new ArrayList<>();
  private final List<Integer> frequent = new ArrayList<>();
  private final Map<Integer, State> states = new HashMap<>();
  private final double start;
  private final double reach;

  private double target = Double.NaN;
  private int now;
  private int partOfTick;

  private int historyFor;
  private final Map<Integer, List<Ghost>> history = new HashMap<>();
  private Margin leftRecent = new Margin();
  private Margin leftFrequent = new Margin();

  private final Map<Integer, Duel> duels = new HashMap<>();
  private int lastDuel;
  private int lead = 3;

  private int lastReturnedUse;
  private int strays;
  private int stepsBack;

  private int evidenceOfChange;
  private int otherMisses;
  private int setsInARow;
  private boolean changing;

  AdaptiveModel(double start, double reach) {
    this.start = start;
    this.reach = reach;
  }

  @Override
  List<List<Integer>> queues() {
    return List.of(burst, recent, frequent);
  }

  @Override
  void hit(Integer key) {
    states.get(key).hit = true;
  }

  @Override
  void insert(Integer key) {
    move(0);
    partOfTick += TURNOVER;
    now += partOfTick / Math.max(8, states.size());
    partOfTick %= Math.max(8, states.size());
    State state = new State();
    if (isFull() && !frequent.isEmpty() && states.get(frequent.get(0)).hit) {
      renew(frequent.get(0));
      frequent.add(frequent.remove(0));
    }
    Ghost ghost = takeGhost(key);
    boolean toFrequent = ghost != null && passesGate(key, state, ghost);
    if (!changing) {
      boolean early = ghost != null && state.uses == 1 && away(ghost) < 1.05 * TURNOVER;
      int longRun = Math.max(8, states.size() / 4);
      if (early && evidenceOfChange >= longRun) {
        if (otherMisses >= longRun) {
          setsInARow = otherMisses > 8 * states.size() ? 1 : setsInARow + 1;
        }
        otherMisses = 0;
        changing = setsInARow >= 3;
      } else {
        evidenceOfChange = early ? evidenceOfChange + 1 : Math.max(0, evidenceOfChange - 8);
        otherMisses += early ? 0 : 1;
      }
    }
    if (isFull()) {
      evictFor(toFrequent ? 0 : 1);
    }
    state.stamp = now;
    states.put(key, state);
    (toFrequent ? frequent : burst).add(key);
    for (int i = 0; i < STEPS && burst.size() > Math.min(limit() / 2.0, 0.03 * size); i++) {
      states.get(burst.get(0)).hit &= historyFor == 0;
      recent.add(burst.remove(0));
    }
    for (int i = 0; i < STEPS && overflows(); i++) {
      boolean hit = states.get(recent.get(0)).hit;
      if (historyFor == 0 && (hit ? target < 0.25 * size : target > start * size)) {
        move(hit ? 2 : -0.15);
      }
      if (hit) {
        renew(recent.get(0));
        states.get(recent.get(0)).credit = Math.max(1, states.get(recent.get(0)).credit);
      }
      frequent.add(recent.remove(0));
    }
  }

  private boolean overflows() {
    return !recent.isEmpty()
        && burst.size() + recent.size() > limit()
        && frequent.size() < size - limit();
  }

  private int limit() {
    return changing ? size : (int) target;
  }

  private int away(Ghost ghost) {
    return (now - ghost.stamp / 4 * 4) % (64 * TURNOVER);
  }

  private boolean continuesAReverseScan(Ghost ghost) {
    int step = (short) (now - away(ghost) - lastReturnedUse);
    boolean close = Math.abs(step) <= Math.max(8, 2 * TURNOVER / Math.max(1, states.size()));
    strays = close ? 0 : (strays + 1) % 4;
    if (strays == 0) {
      int change = !close ? -1 : step < 0 ? 1 : step > 0 ? -4 : 0;
      stepsBack = Math.max(0, Math.min(8, stepsBack + change));
      lastReturnedUse = now - away(ghost);
    }
    return stepsBack >= 4;
  }

  private void leftRecent(boolean used) {
    if (changing) {
      evidenceOfChange =
          used
              ? Math.min(Math.max(8, states.size() / 4), evidenceOfChange + 1)
              : evidenceOfChange - 1;
      changing = evidenceOfChange > 0;
    }
  }

  private boolean passesGate(Integer key, State state, Ghost ghost) {
    state.uses = Math.min(15, ghost.uses + 1);
    state.credit = state.uses / 2;
    Duel duel = duels.get(place(key, 32));
    if (duel != null && duel.leaver.equals(key)) {
      settle(duel, true);
    }
    boolean reversing = continuesAReverseScan(ghost);
    if (leftFrequent.hadJustLeft(key)) {
      move(-2);
    } else if (leftRecent.hadJustLeft(key) && lead > 0 && !reversing) {
      move(2);
    }
    if (!isFull() || frequent.isEmpty()) {
      return true;
    }
    if (reversing) {
      move(-2);
      return false;
    }
    Integer victim = turnHand();
    int away = away(ghost);
    if (1.3 * away * (12 + states.get(victim).uses) >= idle(victim) * (12 + state.uses)) {
      return false;
    }
    if (state.uses == 1 && away < 0.9 * TURNOVER && lead > 0) {
      move(0.125);
    }
    return referee(key, victim);
  }

  private boolean referee(Integer candidate, Integer victim) {
    boolean admitted = lead > 0 && !states.get(victim).hit;
    Integer leaver = admitted ? victim : candidate;
    Duel older = duels.get(place(leaver, 32));
    if (older != null && since(older.began) > 2 * TURNOVER) {
      settle(older, false);
    }
    if (!duels.containsKey(place(leaver, 32)) && since(lastDuel) >= 2) {
      lastDuel = now;
      int stamp = admitted ? now : states.get(victim).stamp;
      duels.put(
          place(leaver, 32), new Duel(admitted ? candidate : victim, stamp, leaver, now, admitted));
    }
    return admitted;
  }

  private void settle(Duel duel, boolean leaverReturned) {
    State stayer = states.get(duel.stayer);
    boolean used = stayer.hit || since(stayer.stamp) != since(duel.stamp);
    boolean victimWon = duel.admitted ? leaverReturned && !used : used;
    lead = Math.max(-64, Math.min(64, lead + (victimWon ? -2 : 1)));
    duels.remove(place(duel.leaver, 32));
  }

  @Override
  void evict() {
    evictFor(0);
  }

  private void evictFor(int joining) {
    for (int i = 0; frequent.isEmpty() || (i < STEPS && recentMustGive(joining)); i++) {
      List<Integer> queue = recent.isEmpty() ? burst : recent;
      State oldest = states.get(queue.get(0));
      if (oldest.hit && !recent.isEmpty()) {
        leftRecent(true);
        renew(queue.get(0));
        frequent.add(queue.remove(0));
      } else if (oldest.credit > 0 && !recent.isEmpty() && i < STEPS) {
        oldest.credit--;
        queue.add(queue.remove(0));
      } else if (!frequent.isEmpty()
          && idle(frequent.get(0)) > 32 * TURNOVER
          && idle(turnHand()) > 32 * TURNOVER
          && !states.get(frequent.get(0)).hit) {
        renew(queue.get(0));
        frequent.add(queue.remove(0));
        break;
      } else {
        leftRecent(false);
        move(-0.003);
        evictKey(queue.get(0), false);
        return;
      }
    }
    evictKey(turnHand(), true);
  }

  private boolean recentMustGive(int joining) {
    int held = burst.size() + recent.size();
    return held > 0 && held + joining > limit();
  }

  private Integer turnHand() {
    for (int i = 0; i < STEPS; i++) {
      State state = states.get(frequent.get(0));
      if (state.hit) {
        renew(frequent.get(0));
      } else if (state.credit > 0) {
        state.credit--;
      } else {
        break;
      }
      frequent.add(frequent.remove(0));
    }
    return frequent.get(0);
  }

  private void renew(Integer key) {
    State state = states.get(key);
    state.uses = Math.min(15, state.uses + (state.hit ? 1 : 0));
    state.credit = state.uses / 2;
    state.hit = false;
    state.stamp = now;
  }

  private void evictKey(Integer key, boolean fromFrequent) {
    if (states.size() / 2 >= historyFor || states.size() < historyFor / 2) {
      forget(states.size());
    }
    if (reach > 0) {
      (fromFrequent ? leftFrequent : leftRecent).add(key);
    }
    remove(key);
  }

  @Override
  void remove(Integer key) {
    if (!states.containsKey(key)) {
      return;
    }
    for (int place = 0; place < 32; place++) {
      if (duels.containsKey(place) && duels.get(place).stayer.equals(key)) {
        settle(duels.get(place), false);
      }
    }
    if (states.get(key).hit) {
      renew(key);
    }
    super.remove(key);
    State state = states.remove(key);
    if (reach * historyFor > 0) {
      List<Ghost> bucket = bucketOf(key);
      bucket.add(0, new Ghost(fingerprint(key), state.uses, state.stamp));
      bucket.subList(Math.min(8, bucket.size()), bucket.size()).clear();
    }
  }

  @Override
  void resize(int newSize) {
    move(0);
    double share = target / size;
    if (newSize != size) {
      forget(0);
    }
    size = newSize;
    target = share * size;
    move(0);
    super.resize(newSize);
    if (states.size() < historyFor / 2) {
      forget(0);
    }
  }

  private void forget(int entries) {
    historyFor = entries;
    history.clear();
    leftRecent = new Margin();
    leftFrequent = new Margin();
  }

  private List<Ghost> bucketOf(Integer key) {
    int buckets = (int) Math.ceil(reach * historyFor / 8);
    return history.computeIfAbsent(place(key, buckets), place -> new ArrayList<>());
  }

  private Ghost takeGhost(Integer key) {
    List<Ghost> bucket = bucketOf(key);
    Ghost ghost =
        bucket.stream()
            .filter(each -> each.fingerprint == fingerprint(key))
            .findFirst()
            .orElse(null);
    bucket.remove(ghost);
    return ghost;
  }

  private void move(double step) {
    double wanted = (Double.isNaN(target) ? start * size : target) + step;
    target = Math.max(Math.max(1, 0.005 * size), Math.min(0.9 * size, wanted));
  }

  private int idle(Integer key) {
    return since(states.get(key).stamp);
  }

  private int since(int stamp) {
    return (now - stamp) % (128 * TURNOVER);
  }

  private static int place(Integer key, int places) {
    return Hashes.index(Hashes.mix(Store.hash(key)), places);
  }

  private static int fingerprint(Integer key) {
    return Math.max(1, Math.floorMod(Hashes.mix(Store.hash(key)), 1 << 15));
  }

  /** The latest evictions from one queue. */
  private final class Margin {
    private final int width = (int) Math.max(1, Math.ceil(0.03 * historyFor));
    private final Map<Integer, Departure> latest = new HashMap<>();
    private int evictions;

    void add(Integer key) {
      latest.put(place(key, 2 * width), new Departure(key, ++evictions));
    }

    boolean hadJustLeft(Integer key) {
      Departure departure = latest.get(place(key, 2 * width));
      return departure != null
          && departure.key.equals(key)
          && latest.remove(place(key, 2 * width), departure)
          && evictions - departure.number < width;
    }
  }
}
