package dev.twoq.spring.internal.cluster.invalidation;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class RecentChangesTest {
  private final AtomicLong now = new AtomicLong(-5);
  private final RecentChanges recent = new RecentChanges(10, now::get);
  private final List<String> repeated = new ArrayList<>();

  @Test
  void aChangeIsKeptForTwoMinutes() {
    add("older");
    surveyEachSecondFor(2);
    add("newer");
    surveyEachSecondFor(119);

    recent.replay();

    assertThat(repeated).containsExactly("newer");
  }

  @Test
  void anOutageDoesNotUseThemUp() {
    add("before");
    now.addAndGet(Duration.ofMinutes(5).toNanos());
    add("owed");
    now.addAndGet(Duration.ofMinutes(5).toNanos());
    surveyEachSecondFor(100);

    recent.replay();

    assertThat(repeated).containsExactly("before", "owed");
  }

  @Test
  void noneIsKeptForOneServer() {
    add("before it is known");
    recent.keepNone();
    add("after");

    recent.replay();

    assertThat(repeated).isEmpty();
  }

  private void add(String name) {
    recent.add(() -> repeated.add(name));
  }

  private void surveyEachSecondFor(int seconds) {
    for (int i = 0; i < seconds; i++) {
      now.addAndGet(Duration.ofSeconds(1).toNanos());
      recent.forgetOld();
    }
  }
}
