package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.support.Batches;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Deletes the entries of evicted tags. They are invalid already, so whatever fails or finds no room
 * here is left to expire. The tags that are evicted during one sweep share the next.
 */
public final class TagSweep {
  public static final int MOST_WAITING = 10_000;

  private static final String DELETING = "Deleting the entries of an evicted tag";
  private static final int INDEXES_PER_CALL = 500;

  /** Two values for each of 500 entries. */
  private static final int FULL_PAGE = 1000;

  /** Takes a page out of detached indexes, as pairs of generation and entry. */
  private static final Script PAGE =
      new Script(
"""
local reply = {}
for _, index in ipairs(KEYS) do
  local generation = #reply < 1000 and redis.call('ZSCORE', index, '')
  local page = generation and redis.call('ZPOPMAX', index, 500) or {}
  for i = 1, #page, 2 do
    if page[i] ~= '' then reply[#reply + 1] = generation reply[#reply + 1] = page[i] end
  end
end
return reply""");

  /** Leaves an entry that has since been written with other tags, or under a later generation. */
  private static final EntryScript DELETE =
      new EntryScript(
          "generation",
"""
local tags = redis.call('GET', label)
if not tags or string.find(tags, generation, 1, true) then redis.call('DEL', entry, label) end""");

  private final RedisCommandRouter router;
  private final TagKeys keys;
  private final Executor threads;

  // Guarded by this object's monitor. A sweep is planned whenever any index is waiting.
  private final List<byte[]> waiting = new ArrayList<>();
  private CompletableFuture<?> last = CompletableFuture.completedFuture(true);

  TagSweep(RedisCommandRouter router, TagKeys keys, Executor threads) {
    this.router = router;
    this.keys = keys;
    this.threads = threads;
  }

  /** Takes the names of {@linkplain TagKeys#detached detached} indexes. */
  public synchronized void add(List<byte[]> indexes) {
    boolean planned = !waiting.isEmpty();
    waiting.addAll(indexes.subList(0, Math.min(indexes.size(), MOST_WAITING - waiting.size())));
    if (!planned && !waiting.isEmpty()) {
      last = last.handleAsync((done, failure) -> sweep(), threads);
    }
  }

  /** Returns the end of the sweeps for all that has been added. */
  public synchronized CompletableFuture<?> done() {
    return last;
  }

  private boolean sweep() {
    List<byte[]> indexes;
    synchronized (this) {
      indexes = List.copyOf(waiting);
      waiting.clear();
    }
    Batches.of(indexes, index -> 1, INDEXES_PER_CALL).forEach(this::deleteEntries);
    return true;
  }

  private void deleteEntries(List<byte[]> indexes) {
    for (boolean more = true; more; ) {
      List<?> page =
          router
              .<List<?>>call(
                  DELETING, keys.counter(), connection -> PAGE.run(connection, indexes), () -> {})
              .join()
              .orElse(List.of());
      List<EntryScript.Item> entries = new ArrayList<>();
      for (int i = 0; i < page.size(); i += 2) {
        entries.add(new EntryScript.Item((byte[]) page.get(i + 1), List.of(page.get(i))));
      }
      DELETE.run(router, DELETING, entries, () -> {}).join();
      more = page.size() >= FULL_PAGE;
    }
  }
}
