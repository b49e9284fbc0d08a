package dev.twoq.spring.internal.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;

/**
 * Evicts tags from the second level. Their entries are {@linkplain SharedTags invalid} once the
 * first script has run. They are deleted too, but if that fails they are left to expire.
 */
final class TagErasure {
  private static final String EVICTING = "Evicting a tag";
  private static final String DELETING = "Deleting the entries of an evicted tag";
  private static final int TAGS_PER_CALL = 1000;

  /** Two values for each of 500 entries. */
  private static final int FULL_PAGE = 1000;

  /**
   * Notes the eviction, and gives the new names of the indexes that there were. Without a ledger no
   * load is in flight that could register. Once a script has deleted, even nothing, a full Redis
   * lets it write.
   */
  private static final Script DETACH =
      new Script(
"""
redis.call('DEL', KEYS[3])
local count = redis.call('EXISTS', KEYS[1]) == 1 and redis.call('HINCRBY', KEYS[1], 'count', 1)
local detached = {}
for i = 2, #KEYS, 2 do
  if count then redis.call('HSET', KEYS[1], ARGV[i / 2], count) end
  if redis.call('EXISTS', KEYS[i]) == 1 then
    redis.call('RENAME', KEYS[i], KEYS[i + 1])
    detached[#detached + 1] = KEYS[i + 1]
  end
end
return detached""");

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
if not tags or string.find(tags, generation, 1, true) then redis.call('DEL', entry, lease, label) end""");

  private final Masters masters;
  private final TagKeys keys;

  TagErasure(Masters masters, TagKeys keys) {
    this.masters = masters;
    this.keys = keys;
  }

  /** Returns the tags whose entries may still be valid. */
  Keys erase(Keys tags) {
    try {
      if (tags.isAll()) {
        // Every proof has the ledger's id.
        masters.run(
            EVICTING,
            keys.ledger(),
            connection -> Objects.toString(connection.keyCommands().del(keys.ledger())));
      } else {
        List<List<byte[]>> detached =
            Parts.of(tags.list(), tag -> 1, TAGS_PER_CALL).stream().map(this::detach).toList();
        detached.forEach(this::deleteEntries);
      }
      return new Keys();
    } catch (Masters.Skipped | CompletionException counted) {
      return tags;
    }
  }

  private List<byte[]> detach(List<byte[]> encoded) {
    List<String> tags = encoded.stream().map(Script::text).toList();
    List<byte[]> declared = new ArrayList<>(List.of(keys.ledger()));
    tags.forEach(tag -> declared.addAll(List.of(keys.index(tag), keys.detached())));
    Object[] places = tags.stream().map(TagKeys::placeOf).toArray();
    List<?> detached =
        masters.run(
            EVICTING, keys.ledger(), connection -> DETACH.run(connection, declared, places));
    return detached.stream().map(byte[].class::cast).toList();
  }

  private void deleteEntries(List<byte[]> indexes) {
    for (boolean more = !indexes.isEmpty(); more; ) {
      List<?> page =
          masters
              .<List<?>>call(
                  DELETING, keys.ledger(), connection -> PAGE.run(connection, indexes), () -> {})
              .join()
              .orElse(List.of());
      List<EntryScript.Item> entries = new ArrayList<>();
      for (int i = 0; i < page.size(); i += 2) {
        entries.add(new EntryScript.Item((byte[]) page.get(i + 1), List.of(page.get(i))));
      }
      DELETE.run(masters, DELETING, entries, () -> {}).join();
      more = page.size() >= FULL_PAGE;
    }
  }
}
