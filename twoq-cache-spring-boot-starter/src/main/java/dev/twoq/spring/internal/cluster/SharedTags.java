package dev.twoq.spring.internal.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Ties shared entries to their tags.
 *
 * <p><b>An entry is valid only while each of its tags has the generation that it was written
 * under.</b> Evicting a tag takes its {@linkplain TagKeys#index index} away, and the generation
 * with it. So that is one atomic step however many masters hold entries, and an index that Redis
 * has dropped for want of memory costs misses and no wrong value.
 *
 * <p><b>A load gets no generation for a tag that was evicted after it began.</b> It reads the
 * {@linkplain TagKeys#ledger ledger}'s count before the source, and that is held against the count
 * at each tag's place.
 */
final class SharedTags {
  private static final String KEEPING = "Keeping the tags of shared entries";
  private static final int MOST_TAGS_PER_CALL = 4000;

  /** An index outlasts its entries by this much, since they are written after it. */
  private static final long MARGIN_MILLIS = 10_000;

  private static final Script NOW =
      new Script(
"""
redis.call('HSETNX', KEYS[1], 'id', ARGV[1])
if redis.call('PTTL', KEYS[1]) < 3600000 then redis.call('PEXPIRE', KEYS[1], 7200000) end
return {redis.call('HGET', KEYS[1], 'id') .. ' ' .. (redis.call('HGET', KEYS[1], 'count') or 0)}""");

  /** Gives the ledger's id and each tag's generation, with empty text for one that it refuses. */
  private static final Script REGISTER =
      new Script(
"""
local function outlast(key, millis)
  if redis.call('PTTL', key) < tonumber(millis) then redis.call('PEXPIRE', key, millis) end
end
local id, count = string.match(ARGV[1], '(%S+) (%d+)')
local intact = redis.call('HGET', KEYS[1], 'id') == id
  and tonumber(redis.call('HGET', KEYS[1], 'count') or 0) >= tonumber(count)
local reply, at = {id}, 5
for i = 2, #KEYS do
  local last = at + 1 + 2 * tonumber(ARGV[at + 1])
  reply[i] = ''
  if intact and tonumber(redis.call('HGET', KEYS[1], ARGV[at]) or 0) <= tonumber(count) then
    redis.call('ZADD', KEYS[i], 'NX', ARGV[2], '')
    outlast(KEYS[i], ARGV[4])
    redis.call('ZREMRANGEBYSCORE', KEYS[i], 0, ARGV[3])
    for j = at + 2, last, 2 do redis.call('ZADD', KEYS[i], ARGV[j], ARGV[j + 1]) end
    reply[i] = redis.call('ZSCORE', KEYS[i], '')
  end
  at = last + 1
end
if intact then outlast(KEYS[1], ARGV[4]) end
return reply""");

  /** Gives the same as they are now. */
  private static final Script CONFIRM =
      new Script(
"""
local reply = {redis.call('HGET', KEYS[1], 'id') or ''}
for i = 2, #KEYS do reply[i] = redis.call('ZSCORE', KEYS[i], '') or '' end
return reply""");

  /** An entry that is about to be written. */
  @SuppressWarnings("ArrayRecordComponent")
  record Candidate(byte[] entry, Deadline deadline, List<String> tags) {}

  private final Masters masters;
  private final TagKeys keys;

  SharedTags(Masters masters, TagKeys keys) {
    this.masters = masters;
    this.keys = keys;
  }

  /** Returns the ledger's id and count. */
  CompletableFuture<Optional<String>> now() {
    return call(NOW, List.of(), List.of())
        .thenApply(reply -> reply.map(values -> Script.text(values.get(0))));
  }

  /**
   * Returns the label of each entry that may be written, given what {@link #now} said before they
   * were loaded.
   */
  CompletableFuture<List<Optional<Label>>> register(List<Candidate> candidates, String since) {
    return Parts.inTurn(
        Parts.of(candidates, each -> each.tags.size(), MOST_TAGS_PER_CALL),
        part -> registerPart(part, since));
  }

  private CompletableFuture<List<Optional<Label>>> registerPart(
      List<Candidate> part, String since) {
    // This clock only decides when an expired entry leaves an index.
    long now = System.currentTimeMillis();
    long longest = 0;
    Map<String, List<Object>> members = new LinkedHashMap<>();
    for (Candidate candidate : part) {
      long millis = Label.millisFor(candidate.deadline) + MARGIN_MILLIS;
      longest = Math.max(longest, millis);
      for (String tag : candidate.tags) {
        Collections.addAll(
            members.computeIfAbsent(tag, unused -> new ArrayList<>()),
            now + millis,
            candidate.entry);
      }
    }
    long generation =
        -ThreadLocalRandom.current().nextLong(10_000_000_000_000L, 100_000_000_000_000L);
    List<Object> arguments = new ArrayList<>(List.of(since, generation, now, longest));
    members.forEach(
        (tag, own) -> {
          arguments.addAll(List.of(TagKeys.placeOf(tag), own.size() / 2));
          arguments.addAll(own);
        });
    return proofs(REGISTER, List.copyOf(members.keySet()), arguments)
        .thenApply(
            proofs ->
                part.stream()
                    .map(
                        each ->
                            proofs
                                .of(each.tags)
                                .map(proof -> new Label(!each.deadline.exists(), proof, each.tags)))
                    .toList());
  }

  /** Tells of each label whether its entry is known to be valid. */
  CompletableFuture<List<Boolean>> confirm(List<Label> labels) {
    return Parts.inTurn(
        Parts.of(labels, label -> label.tags().size(), MOST_TAGS_PER_CALL),
        part ->
            proofs(
                    CONFIRM,
                    part.stream().flatMap(label -> label.tags().stream()).distinct().toList(),
                    List.of())
                .thenApply(
                    proofs ->
                        part.stream()
                            .map(
                                label -> proofs.of(label.tags()).equals(Optional.of(label.proof())))
                            .toList()));
  }

  /** The ledger's id, and the generations of those tags that have one. */
  private record Proofs(String ledger, Map<String, String> generations) {
    static final Proofs NONE = new Proofs("", Map.of());

    Optional<String> of(List<String> tags) {
      return !tags.stream().allMatch(generations::containsKey)
          ? Optional.empty()
          : Optional.of(
              tags.isEmpty()
                  ? ""
                  : tags.stream()
                      .map(generations::get)
                      .collect(Collectors.joining(" ", ledger + " ", "")));
    }
  }

  private CompletableFuture<Proofs> proofs(
      Script script, List<String> tags, List<Object> arguments) {
    if (tags.isEmpty()) {
      return CompletableFuture.completedFuture(Proofs.NONE);
    }
    return call(script, tags, arguments)
        .thenApply(reply -> reply.map(values -> proofsOf(tags, values)).orElse(Proofs.NONE));
  }

  private static Proofs proofsOf(List<String> tags, List<?> reply) {
    Map<String, String> generations = new HashMap<>();
    for (int i = 0; i < tags.size(); i++) {
      generations.put(tags.get(i), Script.text(reply.get(i + 1)));
    }
    generations.values().removeIf(String::isEmpty);
    return new Proofs(Script.text(reply.get(0)), generations);
  }

  private CompletableFuture<Optional<List<?>>> call(
      Script script, List<String> tags, List<Object> arguments) {
    List<byte[]> declared =
        Stream.concat(Stream.of(keys.ledger()), tags.stream().map(keys::index)).toList();
    return masters.call(
        KEEPING,
        keys.ledger(),
        connection -> script.run(connection, declared, arguments.toArray()),
        () -> {});
  }
}
