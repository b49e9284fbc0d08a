package dev.twoq.spring.internal.checks;

import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.findings.ValueTypes;
import dev.twoq.spring.internal.plan.OperationPlan;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.core.ResolvableType;
import org.springframework.expression.spel.SpelNode;
import org.springframework.util.StringUtils;

/** The mistakes that show in one annotation alone. */
final class MethodChecks {

  private MethodChecks() {}

  /** Takes whether calls are intercepted by proxies, and not by AspectJ. */
  static void run(BeanUses bean, boolean proxies, BiConsumer<CacheUse, Finding> report) {
    for (CacheUse use : bean.all()) {
      CacheOperation operation = use.operation();
      if (operation != null) {
        for (Finding finding :
            Arrays.asList(
                proxies ? notIntercepted(use, bean) : null,
                voidPut(use, operation),
                unknownVariable(use, operation))) {
          if (finding != null) {
            report.accept(use, finding);
          }
        }
      }
    }
  }

  private static @Nullable Finding notIntercepted(CacheUse use, BeanUses bean) {
    int barring = bean.barringModifiers(use.method());
    if (barring == 0) {
      return null;
    }
    return use.finding(
        FindingCode.NOT_INTERCEPTED,
        "The method is "
            + Modifier.toString(barring)
            + ", so Spring's proxy never applies its cache annotation. Make it a public instance method that is not final (in Kotlin, open), and call it from another bean.");
  }

  private static @Nullable Finding voidPut(CacheUse use, CacheOperation operation) {
    if (!(operation instanceof CachePutOperation put)
        || !mayBeVoid(use.method())
        || !ValueTypes.isVoid(use.valueType())
        || StringUtils.hasText(put.getUnless())) {
      return null;
    }
    return use.finding(
        FindingCode.VOID_PUT,
        "@CachePut stores the method's result and this one has none, so readers of the key get null. Return the new value, or use @CacheEvict.");
  }

  /** A quick test. Only a generic type, such as a future, or a Kotlin function can hide a void. */
  private static boolean mayBeVoid(Method method) {
    return !(method.getGenericReturnType() instanceof Class<?> plain)
        || plain == Object.class
        || plain.getTypeParameters().length > 0
        || ValueTypes.isVoid(ResolvableType.forClass(plain));
  }

  private static @Nullable Finding unknownVariable(CacheUse use, CacheOperation operation) {
    MethodKeys keys = use.keys();
    boolean ranAlready =
        use.kind() == CacheUse.Kind.PUT
            || (operation instanceof CacheEvictOperation evict && !evict.isBeforeInvocation());
    Map<String, @Nullable String> expressions = new LinkedHashMap<>();
    expressions.put("key", use.key() == null ? null : operation.getKey());
    expressions.put("condition", operation.getCondition());
    expressions.put("unless", OperationPlan.unlessOf(operation));
    for (Map.Entry<String, @Nullable String> expression : expressions.entrySet()) {
      SpelNode parsed = MethodKeys.parse(expression.getValue());
      for (String variable : parsed == null ? Set.<String>of() : keys.otherVariablesIn(parsed)) {
        if (!variable.equals("#result") || !(ranAlready || expression.getKey().equals("unless"))) {
          return use.finding(
              FindingCode.UNKNOWN_VARIABLE, explain(expression.getKey(), variable, use, keys));
        }
      }
    }
    return null;
  }

  private static String explain(String attribute, String variable, CacheUse use, MethodKeys keys) {
    String effect =
        !attribute.equals("key")
            ? "so it is evaluated with null"
            : use.kind() == CacheUse.Kind.EVICT
                ? "so it evicts the wrong entry or fails"
                : "so different calls share one entry or fail";
    if (variable.equals("#result")) {
      return "Its "
          + attribute
          + " reads #result before the method has run, "
          + effect
          + ". Read only the arguments there, and test the result in unless.";
    }
    String fix =
        use.method().getParameterCount() == 0
            ? "Remove it, since the method has no arguments."
            : keys.parameterNames()
                .map(names -> "Use #" + String.join(" or #", names) + ".")
                .orElse("Compile with -parameters, or write #p0 for the first argument.");
    return "Its "
        + attribute
        + " reads "
        + variable
        + ", which is no argument of the method, "
        + effect
        + ". "
        + fix;
  }
}
