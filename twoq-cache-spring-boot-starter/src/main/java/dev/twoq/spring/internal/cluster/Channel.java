package dev.twoq.spring.internal.cluster;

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
 * Publishes messages with their numbers, and reads the counters for the {@link Tally}. A Redis
 * Cluster has three counters, far apart in its slots, so that one dead master stops no message.
 */
final class Channel {
  private static final String NUMBERING = "Numbering messages, so that a lost one is noticed,";
  private static final String PUBLISHING = "Publishing";

  /**
   * The Lua that numbers and publishes a message, for the key and the {@link #argumentsFor
   * arguments} that come first. A counter lasts for a day after its last message.
   */
  static final String NUMBERED =
"""
local last = redis.call('GET', KEYS[1]) or (ARGV[3] .. '0')
local stamp = last:sub(1, 8) .. string.format('%012.0f', tonumber(last:sub(9)) + 1)
redis.call('SET', KEYS[1], stamp, 'PX', 86400000)
redis.call('PUBLISH', ARGV[1], ARGV[2] .. stamp)
""";

  private static final Script PUBLISH = new Script(NUMBERED + "return {}");

  private static final Script LATEST = new Script("return {redis.call('GET', KEYS[1]) or ''}");

  final String name;
  private final Masters masters;
  private final Status status;
  private final List<byte[]> counters;

  /** Those under which other scripts publish. */
  private final List<byte[]> otherCounters;

  private volatile boolean misrouted;

  Channel(String namespace, Masters masters, Status status, List<byte[]> otherCounters) {
    this.otherCounters = otherCounters;
    this.masters = masters;
    this.status = status;
    name = "twoq:" + namespace + ":invalidations";
    // These tags hash to the slots 3300, 7365 and 15495.
    counters =
        Stream.of("b", "c", "a")
            .map(tag -> Script.bytes("twoq:2:{" + tag + "}:sent:" + namespace))
            .toList();
  }

  private List<byte[]> counters() {
    return masters.layout().isCluster() ? counters : counters.subList(0, 1);
  }

  /** Takes a message that ends in {@link Postscript#NO_STAMP}, and throws if it was not sent. */
  void publish(byte[] message) {
    byte[] channel = Script.bytes(name);
    if (!publishNumbered(message)) {
      masters.run(
          PUBLISHING,
          channel,
          connection -> Objects.toString(connection.publish(channel, message)));
    }
    status.worked(PUBLISHING);
    status.counter(Event.SENT).increment();
  }

  /** Takes a message as {@link #publish} does. */
  Object[] argumentsFor(byte[] message) {
    return new Object[] {
      name,
      Arrays.copyOf(message, message.length - Postscript.STAMP_LENGTH),
      HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt())
    };
  }

  /** A Redis that is full, or an ACL, may refuse the counter and still deliver. */
  private boolean publishNumbered(byte[] message) {
    for (byte[] counter : counters()) {
      // An attempt that fails may have begun a series, whose name the next must not share.
      Object[] arguments = argumentsFor(message);
      try {
        masters.run(
            NUMBERING, counter, connection -> PUBLISH.run(connection, List.of(counter), arguments));
        return true;
      } catch (Masters.Skipped | CompletionException notThere) {
        // It has been counted, and the next may work.
      }
    }
    return false;
  }

  /**
   * Tells whether a counter was last sought on a node that may have left the Cluster. Such a node
   * refuses every key and redirects none, so the client does not learn of it.
   */
  boolean mayBeMisrouted() {
    return misrouted;
  }

  /** Returns the latest stamp of each counter that has one. Throws if no master answers at all. */
  List<String> latestStamps(Duration limit) {
    List<byte[]> all = Stream.concat(counters().stream(), otherCounters.stream()).toList();
    List<CompletableFuture<List<?>>> asked = new ArrayList<>();
    for (byte[] counter : all) {
      if (masters.answers(counter) || !masters.anyAnswers()) {
        asked.add(masters.start(limit, connection -> LATEST.run(connection, List.of(counter))));
      }
    }
    List<String> stamps = new ArrayList<>();
    int silent = 0;
    misrouted = false;
    for (CompletableFuture<List<?>> answer : asked) {
      try {
        stamps.add(Script.text(answer.join().get(0)));
        status.worked(NUMBERING);
      } catch (CompletionException failure) {
        if (Status.refusal(failure) != null) {
          status.failed(NUMBERING, failure);
          if ("CLUSTERDOWN".equals(Status.refusal(failure))) {
            misrouted = true;
          }
        } else if (++silent == all.size()) {
          throw failure;
        }
      }
    }
    return stamps.stream().filter(stamp -> Tally.isStamp(stamp)).toList();
  }
}
