package dev.twoq.cache.internal.policy;

import dev.twoq.cache.internal.store.Internals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Each policy's description, written down with lists and linear searches. Lists run oldest first.
 */
final class Models {
  private Models() {}

  abstract static class Model {
    int size;
    final List<Integer> ghosts = new ArrayList<>();

    abstract List<List<Integer>> queues();

    abstract void hit(Integer key);

    abstract void insert(Integer key);

    abstract void evict();

    int ghostLimit() {
      return 0;
    }

    void resize(int newSize) {
      size = newSize;
      while (keys().size() > size) {
        evict();
      }
      trimGhosts();
    }

    void remove(Integer key) {
      queues().forEach(queue -> queue.remove(key));
      ghosts.remove(key);
    }

    List<Integer> keys() {
      List<Integer> keys = new ArrayList<>();
      queues().forEach(queue -> keys.addAll(0, queue));
      return keys;
    }

    boolean isFull() {
      return keys().size() >= size;
    }

    void makeRoom() {
      if (isFull()) {
        evict();
      }
    }

    void remember(Integer key) {
      ghosts.add(key);
      trimGhosts();
    }

    void trimGhosts() {
      while (ghosts.size() > ghostLimit()) {
        ghosts.remove(0);
      }
    }
  }

  static final class TwoQ extends Model {
    final List<Integer> recent = new ArrayList<>();
    final List<Integer> frequent = new ArrayList<>();
    final double recentRatio;
    final double ghostRatio;
    final boolean full;

    TwoQ(double recentRatio, double ghostRatio, boolean full) {
      this.recentRatio = recentRatio;
      this.ghostRatio = ghostRatio;
      this.full = full;
    }

    @Override
    List<List<Integer>> queues() {
      return List.of(recent, frequent);
    }

    @Override
    int ghostLimit() {
      return (int) (size * ghostRatio);
    }

    @Override
    void hit(Integer key) {
      if (frequent.remove(key) || (!full && recent.remove(key))) {
        frequent.add(key);
      }
    }

    @Override
    void insert(Integer key) {
      boolean ghost = ghosts.contains(key);
      if (isFull()) {
        evictFor(ghost || full);
      }
      ghosts.remove(key);
      (ghost ? frequent : recent).add(key);
    }

    @Override
    void evict() {
      evictFor(true);
    }

    void evictFor(boolean ghost) {
      int target = (int) (size * recentRatio);
      if (frequent.isEmpty()
          || (!recent.isEmpty()
              && (recent.size() > target || (recent.size() == target && !ghost)))) {
        remember(recent.remove(0));
      } else {
        frequent.remove(0);
      }
    }
  }

  static class Lru extends Model {
    final List<Integer> queue = new ArrayList<>();

    @Override
    List<List<Integer>> queues() {
      return List.of(queue);
    }

    @Override
    void hit(Integer key) {
      queue.remove(key);
      queue.add(key);
    }

    @Override
    void insert(Integer key) {
      makeRoom();
      queue.add(key);
    }

    @Override
    void evict() {
      queue.remove(0);
    }
  }

  static final class Fifo extends Lru {
    @Override
    void hit(Integer key) {}
  }

  static final class Lfu extends Lru {
    final Map<Integer, Integer> uses = new HashMap<>();

    @Override
    void hit(Integer key) {
      super.hit(key);
      uses.merge(key, 1, Integer::sum);
    }

    @Override
    void insert(Integer key) {
      super.insert(key);
      uses.put(key, 1);
    }

    @Override
    void evict() {
      queue.remove(Collections.min(queue, Comparator.comparing(uses::get)));
    }

    @Override
    List<Integer> keys() {
      return queue.stream().sorted(Comparator.comparing(key -> -uses.get(key))).toList();
    }
  }

  static final class LruK extends Model {
    final List<Integer> young = new ArrayList<>();
    final List<Integer> mature = new ArrayList<>();
    final Map<Integer, List<Long>> references = new HashMap<>();
    final int k;
    final long period;
    long now;

    LruK(int k, long period) {
      this.k = k;
      this.period = period;
    }

    @Override
    List<List<Integer>> queues() {
      return List.of(young, mature);
    }

    @Override
    int ghostLimit() {
      return size;
    }

    @Override
    void hit(Integer key) {
      remove(key);
      List<Long> times = references.get(key);
      now++;
      if (!times.isEmpty() && now - times.get(0) > period) {
        times.clear();
      }
      times.add(0, now);
      (times.size() < k ? young : mature).add(key);
    }

    @Override
    void insert(Integer key) {
      if (!ghosts.contains(key)) {
        references.put(key, new ArrayList<>());
      }
      makeRoom();
      hit(key);
    }

    @Override
    void evict() {
      Integer victim =
          young.isEmpty()
              ? Collections.min(mature, Comparator.comparing(key -> references.get(key).get(k - 1)))
              : young.get(0);
      remove(victim);
      remember(victim);
    }
  }

  static final class MultiQueue extends Model {
    final List<List<Integer>> levels = new ArrayList<>();
    final Map<Integer, Integer> uses = new HashMap<>();
    final Map<Integer, Long> moved = new HashMap<>();
    final long lifetime;
    long now;

    MultiQueue(int queues, long lifetime) {
      this.lifetime = lifetime;
      IntStream.range(0, queues).forEach(i -> levels.add(new ArrayList<>()));
    }

    @Override
    List<List<Integer>> queues() {
      return levels;
    }

    @Override
    int ghostLimit() {
      return size;
    }

    @Override
    void hit(Integer key) {
      remove(key);
      int count = uses.merge(key, 1, Integer::sum);
      moved.put(key, ++now);
      levels.get(Math.min(levels.size(), Integer.toBinaryString(count).length()) - 1).add(key);
      for (int level = 1; level < levels.size(); level++) {
        List<Integer> queue = levels.get(level);
        if (!queue.isEmpty() && now - moved.get(queue.get(0)) >= lifetime) {
          Integer idle = queue.remove(0);
          levels.get(level - 1).add(idle);
          uses.put(idle, Math.min(uses.get(idle) / 2, (1 << level) - 1));
          moved.put(idle, now);
        }
      }
    }

    @Override
    void insert(Integer key) {
      if (!ghosts.contains(key)) {
        uses.remove(key);
      }
      makeRoom();
      hit(key);
    }

    @Override
    void evict() {
      remember(
          levels.stream().filter(queue -> !queue.isEmpty()).findFirst().orElseThrow().remove(0));
    }
  }

  static class Slru extends Model {
    final List<Integer> probation = new ArrayList<>();
    final List<Integer> safe = new ArrayList<>();
    final double protectedRatio;

    Slru(double protectedRatio) {
      this.protectedRatio = protectedRatio;
    }

    int mainSize() {
      return size;
    }

    @Override
    List<List<Integer>> queues() {
      return List.of(probation, safe);
    }

    @Override
    void hit(Integer key) {
      remove(key);
      safe.add(key);
      demote();
    }

    void demote() {
      while (safe.size() > (int) (mainSize() * protectedRatio)) {
        probation.add(safe.remove(0));
      }
    }

    @Override
    void insert(Integer key) {
      makeRoom();
      probation.add(key);
    }

    @Override
    void evict() {
      (probation.isEmpty() ? safe : probation).remove(0);
    }

    @Override
    void resize(int newSize) {
      size = newSize;
      demote();
      super.resize(newSize);
    }
  }

  /** The real sketch, which has tests of its own, driven by keys. */
  static final class Filter {
    final FrequencySketch sketch = new FrequencySketch();

    void record(Integer key) {
      sketch.record(Internals.hash(key));
    }

    void recordNewcomer(Integer key, int size) {
      sketch.fit(size, 10L * size);
      record(key);
    }

    boolean prefers(Integer candidate, Integer victim) {
      return sketch.estimate(Internals.hash(candidate)) > sketch.estimate(Internals.hash(victim));
    }
  }

  static final class TinyLfu extends Lru {
    final Filter filter = new Filter();

    @Override
    void hit(Integer key) {
      filter.record(key);
      super.hit(key);
    }

    @Override
    void insert(Integer key) {
      filter.recordNewcomer(key, size);
      if (!isFull() || filter.prefers(key, queue.get(0))) {
        super.insert(key);
      }
    }
  }

  static final class WindowTinyLfu extends Slru {
    final List<Integer> window = new ArrayList<>();
    final Filter filter = new Filter();
    final double windowRatio;

    WindowTinyLfu(double windowRatio, double protectedRatio) {
      super(protectedRatio);
      this.windowRatio = windowRatio;
    }

    int windowSize() {
      return Math.max(1, (int) (size * windowRatio));
    }

    @Override
    int mainSize() {
      return size - windowSize();
    }

    @Override
    List<List<Integer>> queues() {
      return List.of(window, probation, safe);
    }

    @Override
    void hit(Integer key) {
      filter.record(key);
      if (window.remove(key)) {
        window.add(key);
      } else {
        super.hit(key);
      }
    }

    @Override
    void insert(Integer key) {
      filter.recordNewcomer(key, size);
      while (window.size() >= windowSize()) {
        boolean full = isFull();
        Integer candidate = window.remove(0);
        List<Integer> victims = probation.isEmpty() ? safe : probation;
        if (!full) {
          probation.add(candidate);
        } else if (!victims.isEmpty() && filter.prefers(candidate, victims.get(0))) {
          victims.remove(0);
          probation.add(candidate);
        }
      }
      makeRoom();
      window.add(key);
    }

    @Override
    void evict() {
      if (window.size() > windowSize() || window.size() == keys().size()) {
        window.remove(0);
      } else {
        super.evict();
      }
    }
  }
}
