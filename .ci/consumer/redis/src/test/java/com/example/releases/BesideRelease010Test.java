package com.example.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Mode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BesideRelease010Test extends RollingUpgradeTest {
  private static final Build RELEASE = Build.RELEASE_0_1_0;
  @AutoClose private static final ChildJvm jvm = new ChildJvm(RELEASE, "-XX:TieredStopAtLevel=1");

  BesideRelease010Test() {
    super(RELEASE, jvm);
  }

  @Test
  void theReleaseReadsATaggedEntryAndPassesOverTheEvictionOfATag() {
    start(Mode.TWO_LEVEL);
    List<String> before = disturbances();
    old.ask("read kept old");
    current.ask("read-tagged tagged current");
    assertThat(old.ask("read tagged loaded")).isEqualTo("current");
    current.ask("evict-tag t");
    awaitAllHeard(old, current, "tag");
    assertThat(disturbances()).isEqualTo(before);
    assertThat(current.ask("read-tagged tagged loaded")).isEqualTo("loaded");
    assertThat(old.ask("read kept loaded")).isEqualTo("old");
  }
}
