package dev.twoq.spring.internal.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.springframework.data.redis.connection.RedisConnection;

/**
 * A script that does the same for any number of entries, in one call for each master and thousand
 * entries.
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
for i = 3, 3 * count, 3 do
  local result = {one(keys[i - 2], keys[i - 1], keys[i], unpack(ARGV, at, at + width - 1))}
  at = at + width
  reply[#reply + 1] = #result
  for _, value in ipairs(result) do reply[#reply + 1] = value end
end
return reply""");
  }

  /**
   * Returns a reply for each item, or none where Redis did not confirm it. The masters work at the
   * same time, and each has one call at a time, so that a long list makes nobody time out.
   *
   * @param afterTimeout see {@link Masters#call}
   */
  CompletableFuture<List<Optional<Reply>>> run(
      Masters masters, String activity, List<Item> items, Runnable afterTimeout) {
    Layout layout = masters.layout();
    Map<String, List<Integer>> byMaster = new HashMap<>();
    for (int i = 0; i < items.size(); i++) {
      byMaster
          .computeIfAbsent(layout.masterOf(items.get(i).entry), master -> new ArrayList<>())
          .add(i);
    }
    List<Optional<Reply>> replies =
        new ArrayList<>(Collections.nCopies(items.size(), Optional.empty()));
    CompletableFuture<?> all = CompletableFuture.completedFuture(true);
    for (List<Integer> own : byMaster.values()) {
      CompletableFuture<?> calls = CompletableFuture.completedFuture(true);
      for (List<Integer> part :
          Parts.of(own, i -> Math.max(LEAST_BYTES, items.get(i).bytes()), MOST_BYTES)) {
        List<Item> sent = part.stream().map(items::get).toList();
        calls =
            calls
                .thenCompose(
                    done ->
                        masters.call(
                            activity,
                            sent.get(0).entry,
                            connection -> call(connection, layout, sent),
                            afterTimeout))
                .thenAccept(
                    answer ->
                        answer.ifPresent(
                            got ->
                                IntStream.range(0, got.size())
                                    .forEach(
                                        i -> replies.set(part.get(i), Optional.of(got.get(i))))));
      }
      all = CompletableFuture.allOf(all, calls);
    }
    return all.thenApply(done -> replies);
  }

  private List<Reply> call(RedisConnection connection, Layout layout, List<Item> items) {
    List<byte[]> keys = new ArrayList<>();
    for (Item item : items) {
      keys.addAll(
          List.of(
              item.entry,
              Companion.LEASE.of(item.entry, layout),
              Companion.LABEL.of(item.entry, layout)));
    }
    int declared = layout.isCluster() ? KEYS_PER_ENTRY : keys.size();
    List<Object> arguments = new ArrayList<>(List.of(items.size(), items.get(0).arguments.size()));
    arguments.addAll(keys.subList(declared, keys.size()));
    items.forEach(item -> arguments.addAll(item.arguments));
    long asked = System.nanoTime();
    List<?> flat = script.run(connection, keys.subList(0, declared), arguments.toArray());
    List<Reply> replies = new ArrayList<>();
    for (int at = 0; at < flat.size(); ) {
      int end = at + 1 + ((Long) flat.get(at)).intValue();
      replies.add(new Reply(flat.subList(at + 1, end), asked));
      at = end;
    }
    return replies;
  }
}
