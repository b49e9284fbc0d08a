package com.example.differential;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.fleet.Application;
import com.example.fleet.Client;
import com.example.fleet.Fleet;
import com.example.fleet.Instance;
import com.example.fleet.Mode;
import com.example.fleet.Tenant;
import com.example.servers.Single;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * One application runs on {@code RedisCacheManager} and on two levels, each with a server of its
 * own. The same random calls must give the same results and leave the same entries. {@code -Dseed}
 * gives other calls.
 */
class DifferentialTest {
  private static final long SEED = Long.getLong("seed", 1);

  @AutoClose private final Single springsRedis = new Single();
  @AutoClose private final Single ourRedis = new Single();

  private Option option;
  private Random random;
  private Instance springs;
  private Instance ours;
  private String label;

  @ParameterizedTest
  @EnumSource
  void behavesAsRedisCacheManager(Option option) {
    this.option = option;
    random = new Random(SEED * 100 + option.name().hashCode());
    label = option + ", seed " + SEED;
    // With Lettuce, Spring Data Redis 4 returns from a write before Redis has it.
    Application reference = new Application(Client.JEDIS, springsRedis.properties());
    try (Instance expected =
            option
                .applyTo(reference)
                .start("spring.cache.type=redis", "spring.data.redis.timeout=30s");
        Instance actual = startTwoLevels(ourRedis)) {
      springs = expected;
      ours = actual;
      assertThat(springs.manager()).isInstanceOf(RedisCacheManager.class);

      for (int round = 0; round < 8; round++) {
        transaction();
        for (int step = 0; step < 25; step++) {
          compare(next(Step.pick(Step.TENANTS, random), List.of(Step.Kind.values())));
        }
      }

      assertThat(Contents.of(springsRedis.server()).values()).isNotEmpty();
      assertEntriesSurviveTheSwitch();
    }
  }

  private Instance startTwoLevels(Single redis) {
    Instance instance =
        option
            .applyTo(new Application(Client.LETTUCE_SHARED, redis.properties()))
            .start(Mode.TWO_LEVEL.property(), Fleet.LONG_TIMEOUT);
    instance.awaitIdle();
    return instance;
  }

  private Step next(String tenant, List<Step.Kind> kinds) {
    return Stream.generate(() -> Step.random(random, tenant, kinds))
        .filter(option::allows)
        .findFirst()
        .orElseThrow();
  }

  /** A transaction belongs to one tenant, as a request does. */
  private void transaction() {
    String tenant = Step.pick(Step.TENANTS, random);
    // Nothing follows a clear, whose scan may outlast the call and take a later entry with it.
    List<Step> steps =
        List.of(
            next(tenant, List.of(Step.Kind.PUT, Step.Kind.EVICT)), next(tenant, Step.DEFERRABLE));
    boolean commit = random.nextInt(3) > 0;
    String when =
        "after " + (commit ? "committing " : "rolling back ") + steps + " (" + label + ")";
    List<String> expected = inTransaction(this::expected, tenant, steps, commit);
    assertThat(inTransaction(step -> step.runOn(ours), tenant, steps, commit))
        .as(when)
        .isEqualTo(expected);
    if (!commit) {
      steps.forEach(this::undo);
    } else if (steps.get(1).putsUnderTheTextOf(steps.get(0))) {
      mayBeForgotten(steps.get(1), when);
    }
    compareContents(when);
  }

  /**
   * The commit repeats a change for each key. Where two keys share an entry in Redis, the first
   * key's change evicts what the second has put. It must never bring the first key's value back.
   */
  private void mayBeForgotten(Step put, String when) {
    Step get = new Step(Step.Kind.GET, put.tenant(), put.cache(), put.key(), null);
    Step evict = new Step(Step.Kind.EVICT, put.tenant(), put.cache(), put.key(), null);
    String found = get.runOn(ours);
    String kept = get.runOn(springs);
    if (!found.equals(kept)) {
      evict.runOn(springs);
      assertThat(found).as(when).isEqualTo(get.runOn(springs));
    }
  }

  /** We evict what a transaction has put if it rolls back. Spring's manager leaves it. */
  private void undo(Step step) {
    if (step.kind() == Step.Kind.PUT
        && !(springs.manager().getCache(step.cache()) instanceof TransactionAwareCacheDecorator)) {
      new Step(Step.Kind.EVICT, step.tenant(), step.cache(), step.key(), null).runOn(springs);
    }
  }

  private static List<String> inTransaction(
      Function<Step, String> side, String tenant, List<Step> steps, boolean commit) {
    return Tenant.call(
        tenant,
        () ->
            new TransactionTemplate(new Transactions())
                .execute(
                    status -> {
                      if (!commit) {
                        status.setRollbackOnly();
                      }
                      return steps.stream().map(side).toList();
                    }));
  }

  private void compare(Step step) {
    String when = "after " + step + " (" + label + ")";
    assertThat(step.runOn(ours)).as(when).isEqualTo(expected(step));
    compareContents(when);
  }

  /** Runs a step on Spring's manager, with the two differences that are meant. */
  private String expected(Step step) {
    String result = step.runOn(springs);
    if (!result.equals("throws " + IllegalArgumentException.class.getName())
        || step.value() != null) {
      return result;
    }
    if (step.kind() == Step.Kind.PUT) {
      // A null that cannot be stored outdates the old value all the same.
      new Step(Step.Kind.EVICT, step.tenant(), step.cache(), step.key(), null).runOn(springs);
    }
    // A loader's null that cannot be stored still reaches the caller.
    return step.kind().hasLoader() ? "null" : result;
  }

  private void compareContents(String when) {
    ours.awaitIdle();
    Contents.of(ourRedis.server()).assertSameAs(Contents.of(springsRedis.server()), when);
  }

  /** An instance with nothing local reads all that {@code RedisCacheManager} wrote. */
  private void assertEntriesSurviveTheSwitch() {
    try (Instance switched = startTwoLevels(springsRedis)) {
      for (String tenant : Step.TENANTS) {
        for (String cache : Step.CACHES) {
          for (Object key : Step.KEYS) {
            Step get = new Step(Step.Kind.GET, tenant, cache, key, null);
            assertThat(get.runOn(switched)).as("%s (%s)", get, label).isEqualTo(get.runOn(springs));
          }
        }
      }
    }
  }
}
