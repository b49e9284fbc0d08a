package dev.twoq.cache.internal.advisor;

import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Recent traffic, as a queue of blocks of a few look-ups for each entry held. Old blocks fall out,
 * and the spread between blocks shows how steady a difference is.
 */
final class Window {
  private static final int MAX_BLOCKS = 64;
  private static final int MIN_BLOCK_LOOKUPS = 4096;
  private static final int BLOCK_LOOKUPS_PER_ENTRY = 4;
  private static final int WARM_UP_BLOCKS = 2;

  /** The counts over one stretch of traffic. */
  static final class Block {
    long lookups;
    long misses;
    long sampledLookups;
    long sampledMisses;
    final long[] shadowMisses;

    Block(int shadows) {
      shadowMisses = new long[shadows];
    }
  }

  private final Deque<Block> blocks = new ArrayDeque<>();
  private Block open;
  private boolean started;
  private int warmUp = WARM_UP_BLOCKS;
  private long lookupsAtStart;
  private long missesAtStart;

  Window(int shadows) {
    open = new Block(shadows);
  }

  void sampled(boolean missed) {
    open.sampledLookups++;
    open.sampledMisses += missed ? 1 : 0;
  }

  void shadowMissed(int shadow) {
    open.shadowMisses[shadow]++;
  }

  /** Notes a gap in the traffic, after which the shadows must warm up again. */
  void resume() {
    started = false;
    warmUp = WARM_UP_BLOCKS;
  }

  /** Closes the open block if it is long enough. */
  void advance(TrafficObserver.Totals totals, long entriesHeld) {
    long misses = totals.misses();
    long lookups = totals.hits() + misses;
    if (started) {
      open.lookups = lookups - lookupsAtStart;
      open.misses = misses - missesAtStart;
      if (open.lookups < Math.max(MIN_BLOCK_LOOKUPS, BLOCK_LOOKUPS_PER_ENTRY * entriesHeld)) {
        return;
      }
      if (warmUp > 0) {
        warmUp--;
      } else {
        blocks.add(open);
      }
      if (blocks.size() > MAX_BLOCKS) {
        blocks.remove();
      }
    }
    started = true;
    open = new Block(open.shadowMisses.length);
    lookupsAtStart = lookups;
    missesAtStart = misses;
  }

  List<Block> blocks() {
    return List.copyOf(blocks);
  }
}
