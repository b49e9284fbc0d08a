package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.ClusterSupport.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;

/**
 * Evicts tags from the second level. Their entries are {@linkplain SharedTags invalid} once the one
 * script has run. They are deleted too, but if that fails they are left to expire.
 */
final class TagErasure implements Debts.Eraser {
  private static final String EVICTING = "Evicting a tag";
  private static final String DELETING = "Deleting the entries of an evicted tag";
  private static final KeyCodec STRINGS = new KeyCodec();

  /** Two values for each of 500 entries. */
  private static final int FULL_PAGE = 1000;

  /**
   * Gives the new names of the indexes that there were, or without any deletes the epoch. Once a
   * script has deleted, even nothing, a full Redis lets it write.
   */
  private static final Script DETACH =
      new Script(
"""
redis.call('DEL', KEYS[#KEYS])
local detached = {}
for i = 2, #KEYS - 1, 2 do
  if redis.call('EXISTS', KEYS[i]) == 1 then
    redis.call('RENAME', KEYS[i], KEYS[i + 1])
    detached[#detached + 1] = KEYS[i + 1]
  end
end
"""
              + Channel.NUMBERED
              + "return detached");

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

  private final RedisLink link;
  private final Masters masters;
  private final TagKeys keys;

  /** The end of those so far, which are made one after another. Only one erasure runs at a time. */
  private volatile CompletableFuture<?> deletions = CompletableFuture.completedFuture(true);

  TagErasure(RedisLink link) {
    this.link = link;
    masters = link.masters;
    keys = link.tagKeys;
  }

  /** Returns a tag as it is owed and sent. */
  static byte[] encode(String tag) {
    return requireNonNull(STRINGS.encode(tag));
  }

  CompletableFuture<?> deletions() {
    return deletions;
  }

  @Override
  public boolean announces() {
    return true;
  }

  @Override
  public Keys erase(Scope scope, Keys tags) {
    try {
      for (Message message :
          Message.split(
              link.id, scope.cache(), tags.isAll() ? List.of(Postscript.ALL_KEYS) : tags.list())) {
        List<byte[]> detached = detach(message, tags.isAll());
        if (!detached.isEmpty()) {
          deletions =
              deletions.handleAsync((done, failure) -> deleteEntries(detached), link.threads);
        }
      }
      return new Keys();
    } catch (RejectedExecutionException | CompletionException counted) {
      return tags;
    }
  }

  private List<byte[]> detach(Message message, boolean all) {
    List<byte[]> declared = new ArrayList<>(List.of(keys.counter()));
    if (all) {
      declared.add(keys.epoch());
    } else {
      message
          .keys()
          .forEach(
              tag ->
                  declared.addAll(
                      List.of(keys.index(String.valueOf(STRINGS.decode(tag))), keys.detached())));
    }
    Object[] arguments =
        link.channel.argumentsFor(
            message
                .with(new Postscript(Postscript.Kind.DROP, 0, null, Postscript.NO_STAMP).encode())
                .encode());
    List<?> detached =
        masters.run(
            EVICTING, keys.counter(), connection -> DETACH.run(connection, declared, arguments));
    link.status.counter(Event.SENT).increment();
    return detached.stream().map(byte[].class::cast).toList();
  }

  private boolean deleteEntries(List<byte[]> indexes) {
    for (boolean more = true; more; ) {
      List<?> page =
          masters
              .<List<?>>call(
                  DELETING, keys.counter(), connection -> PAGE.run(connection, indexes), () -> {})
              .join()
              .orElse(List.of());
      List<EntryScript.Item> entries = new ArrayList<>();
      for (int i = 0; i < page.size(); i += 2) {
        entries.add(new EntryScript.Item((byte[]) page.get(i + 1), List.of(page.get(i))));
      }
      DELETE.run(masters, DELETING, entries, () -> {}).join();
      more = page.size() >= FULL_PAGE;
    }
    return true;
  }
}
