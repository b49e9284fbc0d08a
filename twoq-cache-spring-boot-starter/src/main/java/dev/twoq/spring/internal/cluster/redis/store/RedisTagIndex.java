package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.TagInvalidations;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisChannel;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.cluster.redis.link.RedisLink;
import dev.twoq.spring.internal.cluster.redis.link.TagProgress;
import dev.twoq.spring.internal.cluster.secondlevel.EntryTagRecord;
import dev.twoq.spring.internal.cluster.secondlevel.SharedTagIndex;
import dev.twoq.spring.internal.support.Batches;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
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
 * <p><b>An entry is written only by an instance that has applied every eviction before its
 * registration.</b> Its own record then tells whether the load began too early, or while a local
 * copy that it could build on was still there. An eviction is published in the script that makes
 * it, and a registration returns the latest one's stamp. If Redis has no stamp, the registration
 * publishes a message that evicts nothing: whoever hears that has heard those before.
 */
public final class RedisTagIndex implements SharedTagIndex {
  private static final String REGISTERING = "Recording the tags of shared entries";
  private static final String CONFIRMING = "Checking the tags of shared entries";

  /** The cache's name in the message that evicts nothing. */
  private static final String OPENING = TagInvalidations.NAME + ":none";

  private static final int MOST_TAGS_PER_CALL = 4000;

  /** An index outlasts its entries by this much, since they are written after it. */
  private static final long MARGIN_MILLIS = 10_000;

  /** Gives the latest stamp, the epoch and each tag's generation. */
  private static final Script REGISTER =
      new Script(
          "if redis.call('EXISTS', KEYS[1]) == 0 then "
              + RedisChannel.NUMBERED
              +
"""
end
local function outlast(key)
  if redis.call('PTTL', key) < tonumber(ARGV[6]) then redis.call('PEXPIRE', key, ARGV[6]) end
end
redis.call('SET', KEYS[2], ARGV[#ARGV], 'NX')
outlast(KEYS[2])
local reply, at = {redis.call('GET', KEYS[1]), redis.call('GET', KEYS[2])}, 7
for i = 3, #KEYS do
  local last = at + 2 * tonumber(ARGV[at])
  redis.call('ZADD', KEYS[i], 'NX', ARGV[4], '')
  outlast(KEYS[i])
  redis.call('ZREMRANGEBYSCORE', KEYS[i], 0, ARGV[5])
  for j = at + 1, last, 2 do redis.call('ZADD', KEYS[i], ARGV[j], ARGV[j + 1]) end
  reply[i] = redis.call('ZSCORE', KEYS[i], '')
  at = last + 1
end
return reply""");

  /** Gives the same as they are now, with empty text for the stamp and for what is not there. */
  private static final Script CONFIRM =
      new Script(
"""
local reply = {'', redis.call('GET', KEYS[2]) or ''}
for i = 3, #KEYS do reply[i] = redis.call('ZSCORE', KEYS[i], '') or '' end
return reply""");

  private final RedisCommandRouter router;
  private final RedisChannel channel;
  private final byte[] opening;
  private final TagKeys keys;
  private final TagProgress progress;

  /** What a script has said, with the generations of those tags that have one. */
  private record Proofs(String stamp, String epoch, Map<String, String> generations) {
    static final Proofs NONE = new Proofs("", "", Map.of());

    Optional<String> of(List<String> tags) {
      return !tags.stream().allMatch(generations::containsKey)
          ? Optional.empty()
          : Optional.of(
              tags.isEmpty()
                  ? ""
                  : tags.stream()
                      .map(generations::get)
                      .collect(Collectors.joining(" ", epoch + " ", "")));
    }
  }

  public RedisTagIndex(RedisLink link, TagKeys keys) {
    router = link.router;
    channel = link.channel;
    this.keys = keys;
    progress = link.tagProgress;
    opening = new Invalidation(link.bus.id, OPENING, List.of()).withDrop().encode();
  }

  @Override
  public CompletableFuture<List<Optional<EntryTagRecord>>> register(List<Write> writes) {
    return Batches.inTurn(
        Batches.of(writes, write -> write.names().size(), MOST_TAGS_PER_CALL), this::registerPart);
  }

  private CompletableFuture<List<Optional<EntryTagRecord>>> registerPart(List<Write> part) {
    // This clock only decides when an expired entry leaves an index.
    long now = System.currentTimeMillis();
    long longest = 0;
    Map<String, List<Object>> members = new LinkedHashMap<>();
    for (Write write : part) {
      long millis = EntryTagRecord.millisFor(write.put().deadline()) + MARGIN_MILLIS;
      longest = Math.max(longest, millis);
      for (String tag : write.names()) {
        Collections.addAll(
            members.computeIfAbsent(tag, unused -> new ArrayList<>()),
            now + millis,
            write.put().entry());
      }
    }
    long generation =
        -ThreadLocalRandom.current().nextLong(10_000_000_000_000L, 100_000_000_000_000L);
    List<Object> arguments = new ArrayList<>(List.of(channel.argumentsFor(opening)));
    Collections.addAll(arguments, generation, now, longest);
    for (List<Object> own : members.values()) {
      arguments.add(own.size() / 2);
      arguments.addAll(own);
    }
    Function<String, CompletableFuture<Boolean>> reach = progress.beforeReading();
    return ask(REGISTERING, REGISTER, List.copyOf(members.keySet()), arguments)
        .thenCompose(
            proofs ->
                reach.apply(proofs.stamp).thenApply(reached -> reached ? proofs : Proofs.NONE))
        .thenApply(proofs -> part.stream().map(write -> labelOf(write, proofs)).toList());
  }

  private static Optional<EntryTagRecord> labelOf(Write write, Proofs proofs) {
    return write.tags() != null && write.tags().isOutdated()
        ? Optional.empty()
        : proofs
            .of(write.names())
            .map(
                proof ->
                    new EntryTagRecord(!write.put().deadline().exists(), proof, write.names()));
  }

  @Override
  public CompletableFuture<List<Boolean>> confirm(List<EntryTagRecord> labels) {
    return Batches.inTurn(
        Batches.of(labels, label -> label.tags().size(), MOST_TAGS_PER_CALL),
        part ->
            ask(
                    CONFIRMING,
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

  private CompletableFuture<Proofs> ask(
      String activity, Script script, List<String> tags, List<Object> arguments) {
    if (tags.isEmpty()) {
      return CompletableFuture.completedFuture(Proofs.NONE);
    }
    List<byte[]> declared =
        Stream.concat(Stream.of(keys.counter(), keys.epoch()), tags.stream().map(keys::index))
            .toList();
    return router
        .call(
            activity,
            keys.epoch(),
            connection -> proofsOf(tags, script.run(connection, declared, arguments.toArray())),
            () -> {})
        .thenApply(proofs -> proofs.orElse(Proofs.NONE));
  }

  private static Proofs proofsOf(List<String> tags, List<?> reply) {
    Map<String, String> generations = new HashMap<>();
    for (int i = 0; i < tags.size(); i++) {
      generations.put(tags.get(i), Script.text(reply.get(i + 2)));
    }
    generations.values().removeIf(String::isEmpty);
    return new Proofs(Script.text(reply.get(0)), Script.text(reply.get(1)), generations);
  }
}
