package dev.twoq.spring.internal.verification;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.plan.EachPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Verifies hits of a {@code @CacheableEach} call, in one run of its method. */
public record EachVerification(CacheInvocation call, EachPlan each, List<@Nullable Object> elements)
    implements Verification.Subject {
  public static final int MAX_ELEMENTS = 100;

  private List<@Nullable Object> elementsOf(List<VerifiedHit> hits) {
    List<@Nullable Object> asked = new ArrayList<>();
    hits.forEach(hit -> asked.add(elementOf(hit)));
    return asked;
  }

  @Override
  public @Nullable Object invoke(List<VerifiedHit> hits) {
    return call.proceedWith(each.asking(call.arguments, elementsOf(hits)));
  }

  @Override
  public Function<VerifiedHit, @Nullable Cached<Object>> split(
      List<VerifiedHit> hits, @Nullable Object value) {
    Map<@Nullable Object, @Nullable Object> values =
        each.result.split(call.target, call.arguments, elementsOf(hits), value).values();
    return hit ->
        values.containsKey(elementOf(hit)) ? new Cached<>(values.get(elementOf(hit))) : null;
  }

  @Override
  public @Nullable Object elementOf(VerifiedHit hit) {
    return elements.get(hit.index);
  }

  @Override
  public boolean accepts(VerifiedHit hit) {
    return hit.fresh != null
        && !each.rejects(call.target, call.arguments, elementOf(hit), hit.freshValue());
  }

  @Override
  public boolean hasStableKeys(List<VerifiedHit> hits) {
    return hits.stream()
        .allMatch(
            hit ->
                hit.store.local.namespaces == null
                    && each.keys.isStable(call.arguments, elementOf(hit)));
  }
}
