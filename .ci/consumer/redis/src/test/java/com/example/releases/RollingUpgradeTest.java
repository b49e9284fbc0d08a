package com.example.releases;

import static com.example.Patience.await;
import static com.example.Patience.watch;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Fleet;
import com.example.fleet.Mode;
import com.example.servers.Single;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * An instance of the release, in a JVM of its own, and one of the tree share a Redis. A {@code
 * read} gives the cached value, or else caches and gives the one that it is passed.
 */
@Execution(ExecutionMode.SAME_THREAD)
abstract class RollingUpgradeTest {
  @AutoClose private final Single redis = new Single();
  final Driven old;
  final Driven current = new Peer();
  private final List<Driven> both;

  RollingUpgradeTest(Build release, Driven old) {
    this.old = old;
    both = List.of(old, current);
    assertThat(old.ask("jar")).endsWith(release.version() + ".jar");
  }

  void start(Mode mode) {
    both.forEach(peer -> start(peer, mode, "shop"));
  }

  private void start(Driven peer, Mode mode, String namespace) {
    String server = String.join(" ", redis.properties());
    peer.ask(
        String.join(
            " ",
            "start",
            server,
            mode.property(),
            Fleet.LONG_TIMEOUT,
            "twoq.cluster.namespace=" + namespace));
  }

  @AfterEach
  void stop() {
    both.forEach(peer -> peer.ask("stop"));
  }

  @Test
  void theyShareEntries() {
    start(Mode.TWO_LEVEL);

    old.ask("read a old");
    current.ask("read b{1} current");
    old.ask("put c old");
    current.ask("put d current");

    assertThat(current.ask("read a loaded")).isEqualTo("old");
    assertThat(old.ask("read b{1} loaded")).isEqualTo("current");
    assertThat(current.ask("read c loaded")).isEqualTo("old");
    assertThat(old.ask("read d loaded")).isEqualTo("current");
  }

  @ParameterizedTest
  @EnumSource
  void theyHearEachOtherAndAreOtherwiseLeftAlone(Mode mode) {
    start(mode);
    assertHears(old, current, "a");
    assertHears(current, old, "b");
    both.forEach(peer -> peer.ask("read kept first"));
    List<String> before = disturbances();

    watch(
        () -> {
          both.forEach(peer -> peer.ask("evict other"));
          assertThat(disturbances()).isEqualTo(before);
          both.forEach(peer -> assertThat(peer.ask("read kept second")).isEqualTo("first"));
        });
  }

  private static void assertHears(Driven reader, Driven writer, String key) {
    reader.ask("read " + key + " 1");
    reader.ask("read bystander-" + key + " 1");
    assertThat(reader.ask("read " + key + " loaded")).isEqualTo("1");

    writer.ask("evict " + key);
    await("the eviction arrives").until(() -> reader.ask("read " + key + " 2"), "2"::equals);
    writer.ask("put " + key + " 3");
    await("the put arrives").until(() -> reader.ask("read " + key + " 3"), "3"::equals);
    assertThat(reader.ask("read bystander-" + key + " loaded")).isEqualTo("1");

    writer.ask("clear");
    await("the clear arrives").until(() -> reader.ask("read " + key + " 4"), "4"::equals);
    awaitAllHeard(reader, writer, key);
  }

  /** A clear may take more than one message. Those of one sender arrive in order. */
  static void awaitAllHeard(Driven reader, Driven writer, String key) {
    writer.ask("flush");
    reader.ask("read last-" + key + " 1");
    writer.ask("evict last-" + key);
    await("the last message arrives")
        .until(() -> reader.ask("read last-" + key + " 2"), "2"::equals);
  }

  List<String> disturbances() {
    return both.stream()
        .map(
            peer ->
                peer.ask("count resyncs")
                    + " resyncs, "
                    + peer.ask("count messages result malformed")
                    + " malformed")
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void theReleasePassesOverAChangeOfSettingsForTheWholeCluster(Mode mode) {
    start(mode);
    List<String> keys = List.of("a", "b", "c");
    // The endpoint knows a cache once it has been used.
    current.ask("read own loaded");
    keys.forEach(key -> old.ask("read " + key + " kept"));
    List<String> before = disturbances();

    current.ask("resize-everywhere 1");
    awaitAllHeard(old, current, "change");

    assertThat(disturbances()).isEqualTo(before);
    keys.forEach(key -> assertThat(old.ask("read " + key + " loaded")).isEqualTo("kept"));
  }

  @ParameterizedTest
  @EnumSource
  void anEvictionByOneFencesALoadByTheOther(Mode mode) {
    start(mode);
    assertFencedByTheMessage(old, current, "a");
    assertFencedByTheMessage(current, old, "b");
  }

  private static void assertFencedByTheMessage(Driven loader, Driven writer, String key) {
    String received = loader.ask("count messages result received");
    loader.ask("begin-load " + key);
    writer.ask("evict " + key);
    await("the eviction arrives")
        .until(() -> !loader.ask("count messages result received").equals(received));
    assertThat(loader.ask("end-load stale")).isEqualTo("stale");

    assertThat(loader.ask("read " + key + " fresh")).isEqualTo("fresh");
  }

  /** With two namespaces no message arrives, and the lease alone must keep the old value out. */
  @Test
  void anEvictionByOneEndsTheLeaseOfTheOther() {
    start(old, Mode.TWO_LEVEL, "old");
    start(current, Mode.TWO_LEVEL, "current");
    for (String key : List.of("plain", "q{1}", "a}b")) {
      assertFencedByTheLease(old, current, "x" + key);
      assertFencedByTheLease(current, old, "y" + key);
    }
  }

  private static void assertFencedByTheLease(Driven loader, Driven writer, String key) {
    loader.ask("begin-load " + key);
    writer.ask("evict " + key);
    assertThat(loader.ask("end-load stale")).isEqualTo("stale");

    assertThat(writer.ask("read " + key + " fresh")).as(key).isEqualTo("fresh");
  }
}
