package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.redis.client.RedisTopology;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.support.Batches;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.springframework.data.redis.connection.RedisConnection;

/**
 * A script that does the same for any number of entries, in one call for each master and thousand
 * entries.
 *
 * <p>It stops early once its reply has 4 MB, and is then called again. An entry for which it fails
 * has no reply, and only if all do is that an error.
 *
 * <p>A Redis Cluster refuses a script whose declared keys are in several slots, but lets it use any
 * that its node has. So there only the first entry's keys are declared, and the others' come as
 * arguments.
 */
final class EntryScript {
  private static final int MOST_BYTES = 4_000_000;

  /** What a small entry counts for, so that a call has at most a thousand. */
  private static final int LEAST_BYTES = MOST_BYTES / 1000;

  private static final int KEYS_PER_ENTRY = 3;

  /** An entry's key, and its arguments as {@link Script#run} takes them. */
  @SuppressWarnings("ArrayRecordComponent")
  record Item(byte[] entry, List<Object> arguments) {
    int bytes() {
      return arguments.stream()
          .mapToInt(argument -> argument instanceof byte[] raw ? raw.length : 0)
          .sum();
    }
  }

  /**
   * What the script returned for one entry, and the {@link System#nanoTime} before it was asked.
   */
  record Reply(List<?> values, long asked) {}

  private final Script script;

  /**
   * Takes the body of a function of {@code entry}, {@code lease}, {@code label} and these
   * parameters.
   */
  EntryScript(String parameters, String body) {
    script =
        new Script(
            "local function one(entry, lease, label"
                + (parameters.isEmpty() ? "" : ", " + parameters)
                + ") "
                + body
                +
"""

end
local count, width, at, keys, reply = tonumber(ARGV[1]), tonumber(ARGV[2]), 3, {}, {}
for i = 1, 3 * count do
  if KEYS[i] then keys[i] = KEYS[i] else keys[i] = ARGV[at] at = at + 1 end
end
local function run(i)
  local from = at + (i - 1) * width
  return {one(keys[3 * i - 2], keys[3 * i - 1], keys[3 * i], unpack(ARGV, from, from + width - 1))}
end
local bytes, worked = 0, false
for i = 1, count do
  local ok, result
  if worked or i < count then ok, result = pcall(run, i) else ok, result = true, run(i) end
  worked = worked or ok
  reply[#reply + 1] = ok and #result or -1
  for _, value in ipairs(ok and result or {}) do
    reply[#reply + 1] = value
    bytes = bytes + (type(value) == 'string' and #value or 0)
  end
  if bytes >= 4000000 then break end
end
return reply""");
  }

  /**
   * Returns a reply for each item, or none where Redis did not confirm it. The masters work at the
   * same time, and each has one call at a time, so that a long list makes nobody time out.
   *
   * @param afterTimeout see {@link RedisCommandRouter#call}
   */
  CompletableFuture<List<Optional<Reply>>> run(
      RedisCommandRouter router, String activity, List<Item> items, Runnable afterTimeout) {
    RedisTopology topology = router.topology();
    Map<String, List<Integer>> byMaster = new HashMap<>();
    for (int i = 0; i < items.size(); i++) {
      byMaster
          .computeIfAbsent(topology.masterOf(items.get(i).entry), master -> new ArrayList<>())
          .add(i);
    }
    List<Optional<Reply>> replies =
        new ArrayList<>(Collections.nCopies(items.size(), Optional.empty()));
    CompletableFuture<?> all = CompletableFuture.completedFuture(true);
    for (List<Integer> own : byMaster.values()) {
      CompletableFuture<?> calls = CompletableFuture.completedFuture(true);
      for (List<Integer> part :
          Batches.of(own, i -> Math.max(LEAST_BYTES, items.get(i).bytes()), MOST_BYTES)) {
        calls =
            calls.thenCompose(
                done ->
                    ask(
                        part,
                        rest ->
                            router.call(
                                activity,
                                items.get(rest.get(0)).entry,
                                connection ->
                                    call(
                                        connection,
                                        topology,
                                        rest.stream().map(items::get).toList()),
                                afterTimeout),
                        replies));
      }
      all = CompletableFuture.allOf(all, calls);
    }
    return all.thenApply(done -> replies);
  }

  /** Asks for the items at these places until all have been answered or a call has failed. */
  private static CompletableFuture<Boolean> ask(
      List<Integer> places,
      Function<List<Integer>, CompletableFuture<Optional<List<Optional<Reply>>>>> call,
      List<Optional<Reply>> replies) {
    return call.apply(places)
        .thenCompose(
            answer -> {
              List<Optional<Reply>> got = answer.orElse(List.of());
              IntStream.range(0, got.size()).forEach(i -> replies.set(places.get(i), got.get(i)));
              return got.isEmpty() || got.size() == places.size()
                  ? CompletableFuture.completedFuture(true)
                  : ask(places.subList(got.size(), places.size()), call, replies);
            });
  }

  private List<Optional<Reply>> call(
      RedisConnection connection, RedisTopology topology, List<Item> items) {
    List<byte[]> keys = new ArrayList<>();
    for (Item item : items) {
      keys.addAll(
          List.of(
              item.entry,
              AuxiliaryKey.LEASE.of(item.entry, topology),
              AuxiliaryKey.LABEL.of(item.entry, topology)));
    }
    int declared = topology.isCluster() ? KEYS_PER_ENTRY : keys.size();
    List<Object> arguments = new ArrayList<>(List.of(items.size(), items.get(0).arguments.size()));
    arguments.addAll(keys.subList(declared, keys.size()));
    items.forEach(item -> arguments.addAll(item.arguments));
    long asked = System.nanoTime();
    List<?> flat = script.run(connection, keys.subList(0, declared), arguments.toArray());
    List<Optional<Reply>> replies = new ArrayList<>();
    for (int at = 0; at < flat.size(); ) {
      int values = ((Long) flat.get(at)).intValue();
      int end = at + 1 + Math.max(0, values);
      replies.add(
          values < 0 ? Optional.empty() : Optional.of(new Reply(flat.subList(at + 1, end), asked)));
      at = end;
    }
    return replies;
  }
}
