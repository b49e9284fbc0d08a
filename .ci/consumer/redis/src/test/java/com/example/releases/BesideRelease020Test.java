package com.example.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Mode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BesideRelease020Test extends RollingUpgradeTest {
  private static final Build RELEASE = Build.RELEASE_0_2_0;
  @AutoClose private static final ChildJvm jvm = new ChildJvm(RELEASE, "-XX:TieredStopAtLevel=1");

  BesideRelease020Test() {
    super(RELEASE, jvm);
  }

  @ParameterizedTest
  @EnumSource
  void eachEvictsTheOthersTaggedEntries(Mode mode) {
    start(mode);
    List<String> before = disturbances();
    assertEvictsByTag(old, current, "a");
    assertEvictsByTag(current, old, "b");
    assertThat(disturbances()).isEqualTo(before);
  }

  /** A key's tag is its first letter. */
  private static void assertEvictsByTag(Driven reader, Driven writer, String tag) {
    reader.ask("read-tagged " + tag + "1 first");
    reader.ask("read-tagged z" + tag + " first");

    writer.ask("evict-tag " + tag);
    awaitAllHeard(reader, writer, tag);

    assertThat(reader.ask("read-tagged " + tag + "1 loaded")).isEqualTo("loaded");
    assertThat(reader.ask("read-tagged z" + tag + " loaded")).isEqualTo("first");
  }

  @Test
  void theyShareTaggedEntries() {
    start(Mode.TWO_LEVEL);
    old.ask("read-tagged a old");
    current.ask("read-tagged b current");

    assertThat(current.ask("read-tagged a loaded")).isEqualTo("old");
    assertThat(old.ask("read-tagged b loaded")).isEqualTo("current");
  }
}
