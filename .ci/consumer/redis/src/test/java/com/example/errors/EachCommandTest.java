package com.example.errors;

import static com.example.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.servers.Gate;
import com.example.servers.Single;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Redis answers one of our commands with each of its errors in turn. */
class EachCommandTest {
  private static final List<String> ERRORS =
      List.of(
          "OOM command not allowed when used memory > 'maxmemory'.",
          "BUSY Redis is busy running a script.",
          "READONLY You can't write against a read only replica.",
          "LOADING Redis is loading the dataset in memory",
          "NOPERM this user has no permissions to run this command",
          "MASTERDOWN Link with MASTER is down.",
          "TRYAGAIN Multiple keys request during rehashing of slot");

  /** Our commands. A script is known by a piece of its text. */
  enum Command {
    SUBSCRIBE("^SUBSCRIBE"),
    HEARTBEAT("^(UN)?SUBSCRIBE (twoq:ping|.*invalidations)"),
    INFO("^INFO"),
    READ_COUNTER("^EVAL .*return \\{redis.call\\('GET', KEYS\\[1\\]\\) or"),
    NUMBERED_PUBLISH("^EVAL .*'PUBLISH'.*return \\{\\}"),
    PLAIN_PUBLISH("^PUBLISH|^EVAL .*'PUBLISH'.*return \\{\\}"),
    READ("^EVAL .*intent"),
    WRITE("^EVAL .*IF_ABSENT"),
    EVICT("^EVAL .*return redis.call\\('DEL', entry\\)"),
    SHORTEN("^EVAL .*which, millis"),
    SCAN("^SCAN"),
    DEL("^DEL"),
    REGISTER_TAGS("^EVAL .*ZREMRANGEBYSCORE"),
    CONFIRM_TAGS("^EVAL .*local reply = \\{'', "),
    EVICT_TAG("^EVAL .*RENAME"),
    SWEEP_TAG("^EVAL .*(ZPOPMAX|string.find)");

    final Pattern pattern;

    Command(String pattern) {
      this.pattern = Pattern.compile(pattern, Pattern.DOTALL);
    }
  }

  static Stream<Arguments> cases() {
    return Stream.of(Command.values())
        .flatMap(
            command ->
                Stream.of(Client.LETTUCE_SHARED, Client.JEDIS)
                    .map(client -> Arguments.of(command, client)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void ownCallsStayRightHealthNamesItAndTheInstancesAgreeAfterwards(Command command, Client client)
      throws IOException {
    try (Single redis = new Single();
        Gate gate = new Gate(redis.server());
        Fleet fleet =
            new Fleet(
                redis, client, Mode.TWO_LEVEL, Fleet.LONG_TIMEOUT, "twoq.cluster.load-wait=10ms")) {
      OwnCalls.prepare(redis);
      Instance refused = fleet.join(gate.property());
      Instance other = fleet.join();

      for (String error : ERRORS) {
        String code = error.substring(0, error.indexOf(' '));
        // An ACL may rule INFO out for good, which is no problem.
        boolean reported = command != Command.INFO || !code.equals("NOPERM");
        List<String> keys =
            Stream.of("evicted", "tagged", "put", "cleared").map(key -> key + code).toList();
        fleet.readAll(other, keys);
        String missed = "missed" + code;
        fleet.cache(refused, missed);

        gate.refuse(command.pattern.asPredicate(), error);
        if (command == Command.SUBSCRIBE) {
          redis.server().call("CLIENT", "KILL", "TYPE", "pubsub");
        }
        await("health names " + code)
            .untilAsserted(
                () -> {
                  useEverything(fleet, refused, other, keys, gate);
                  OwnCalls.assertRight(refused);
                  assertThat(gate.refusals()).isPositive();
                  assertThat(refused.problem()).contains(reported ? code : "");
                });
        fleet.source().change(missed);
        other.catalogue().evict(missed);
        gate.refuseNothing();

        refused.awaitIdle();
        other.awaitIdle();
        await("the instances agree")
            .untilAsserted(
                () -> Stream.of(refused, other).forEach(instance -> fleet.readAll(instance, keys)));
        fleet.awaitFresh(refused, missed);
        OwnCalls.assertRight(refused);
      }
      fleet.assertEvictionArrives(other, refused, "last");
      fleet.assertEvictionArrives(refused, other, "very last");
    }
  }

  /** Stops at the first refusal, since a later clear would hide what that has left behind. */
  private static void useEverything(
      Fleet fleet, Instance instance, Instance other, List<String> keys, Gate gate) {
    List<Runnable> steps =
        List.of(
            () -> change(fleet, other, keys.get(0), () -> instance.catalogue().evict(keys.get(0))),
            () -> change(fleet, other, keys.get(1), () -> instance.batches().evictInitial("t")),
            () ->
                change(
                    fleet,
                    other,
                    keys.get(2),
                    () -> instance.cache().put(keys.get(2), fleet.source().peek(keys.get(2)))),
            () -> {
              other.batches().findAll(keys, fleet.source()::peek);
              instance.dropLocalCopies();
              instance.batches().findAll(keys, fleet.source()::peek);
            },
            () ->
                instance
                    .batches()
                    .findAll(List.of("new" + System.nanoTime()), fleet.source()::peek),
            () ->
                assertThatThrownBy(
                    () ->
                        instance
                            .catalogue()
                            .findOnce(
                                "failing",
                                () -> {
                                  throw new IllegalStateException();
                                })),
            () -> change(fleet, other, keys.get(3), instance.catalogue()::clear));
    steps.stream().takeWhile(step -> gate.refusals() == 0).forEach(Runnable::run);
  }

  private static void change(Fleet fleet, Instance holder, String key, Runnable invalidation) {
    holder.batches().findAll(List.of(key), fleet.source()::peek);
    fleet.source().change(key);
    invalidation.run();
  }
}
