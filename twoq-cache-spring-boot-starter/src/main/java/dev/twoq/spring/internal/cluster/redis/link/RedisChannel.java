package dev.twoq.spring.internal.cluster.redis.link;

import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * Publishes messages with their numbers, and reads the counters for the {@link SequenceTracker}. A
 * Redis Cluster has three counters, far apart in its slots, so that one dead master stops no
 * message.
 */
public final class RedisChannel {
  private static final String NUMBERING = "Numbering messages, so that a lost one is noticed,";
  private static final String READING = "Checking for lost messages";
  private static final String PUBLISHING = "Publishing";

  /**
   * The Lua that numbers and publishes a message, for the key and the {@link #argumentsFor
   * arguments} that come first. A counter lasts for a day after its last message.
   */
  public static final String NUMBERED =
"""
local last = redis.call('GET', KEYS[1]) or (ARGV[3] .. '0')
local stamp = last:sub(1, 8) .. string.format('%012.0f', tonumber(last:sub(9)) + 1)
redis.call('SET', KEYS[1], stamp, 'PX', 86400000)
redis.call('PUBLISH', ARGV[1], ARGV[2] .. stamp)
""";

  private static final Script PUBLISH = new Script(NUMBERED + "return {}");

  private static final Script LATEST = new Script("return {redis.call('GET', KEYS[1]) or ''}");

  final String name;
  private final RedisCommandRouter router;
  private final ClusterStatus status;
  private final List<byte[]> counters;

  /** Those under which other scripts publish. */
  private final List<byte[]> otherCounters;

  RedisChannel(
      String namespace,
      RedisCommandRouter router,
      ClusterStatus status,
      List<byte[]> otherCounters) {
    this.otherCounters = otherCounters;
    this.router = router;
    this.status = status;
    name = "twoq:" + namespace + ":invalidations";
    // These tags hash to the slots 3300, 7365 and 15495.
    counters =
        Stream.of("b", "c", "a")
            .map(tag -> Script.bytes("twoq:2:{" + tag + "}:sent:" + namespace))
            .toList();
  }

  private List<byte[]> counters() {
    return router.topology().isCluster() ? counters : counters.subList(0, 1);
  }

  /**
   * Takes a message that ends in {@link MessageTrailer#NO_STAMP}, and throws if it was not sent.
   */
  public void publish(byte[] message) {
    byte[] channel = Script.bytes(name);
    if (!publishNumbered(message)) {
      router.runEvenIfUnsubscribed(
          PUBLISHING,
          channel,
          connection -> Objects.toString(connection.publish(channel, message)));
    }
    status.worked(PUBLISHING);
    status.counter(Event.SENT).increment();
  }

  /** Takes a message as {@link #publish} does. */
  public Object[] argumentsFor(byte[] message) {
    return new Object[] {
      name,
      Arrays.copyOf(message, message.length - MessageTrailer.STAMP_LENGTH),
      HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt())
    };
  }

  /** A Redis that is full, or an ACL, may refuse the counter and still deliver. */
  private boolean publishNumbered(byte[] message) {
    for (byte[] counter : counters()) {
      // An attempt that fails may have begun a series, whose name the next must not share.
      Object[] arguments = argumentsFor(message);
      try {
        router.run(
            NUMBERING, counter, connection -> PUBLISH.run(connection, List.of(counter), arguments));
        return true;
      } catch (RedisCommandRouter.Skipped | CompletionException notThere) {
        if (RedisErrors.isFromReplica(notThere)) {
          throw notThere;
        }
        // It has been counted, and the next may work.
      }
    }
    return false;
  }

  /** Returns the latest stamp of each counter that has one. Throws if no master answers at all. */
  List<String> latestStamps(Duration limit) {
    List<byte[]> all = Stream.concat(counters().stream(), otherCounters.stream()).toList();
    List<CompletableFuture<List<?>>> asked = new ArrayList<>();
    for (byte[] counter : all) {
      if (router.answers(counter) || !router.anyAnswers()) {
        asked.add(router.start(limit, connection -> LATEST.run(connection, List.of(counter))));
      }
    }
    List<String> stamps = new ArrayList<>();
    int silent = 0;

    for (CompletableFuture<List<?>> answer : asked) {
      try {
        stamps.add(Script.text(answer.join().get(0)));
        status.worked(READING);
      } catch (CompletionException failure) {
        if (RedisErrors.codeOf(failure) != null) {
          status.failed(READING, failure);
          if ("CLUSTERDOWN".equals(RedisErrors.codeOf(failure))) {
            // A node that has left the Cluster refuses every key and redirects none.
            router.doubtTopology();
          }
        } else if (++silent == all.size()) {
          throw failure;
        }
      }
    }
    return stamps.stream().filter(stamp -> SequenceTracker.isStamp(stamp)).toList();
  }
}
