package dev.twoq.spring.differential;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.springframework.aop.AopInvocationException;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.ReflectionUtils;

/** Everything that an application could observe, in order, as text that two contexts can share. */
public final class Journal {
  private static final Pattern IDENTITY = Pattern.compile("@[0-9a-f]{4,8}\\b");

  private final List<String> lines = new ArrayList<>();

  synchronized void note(String event, Object... details) {
    StringBuilder line = new StringBuilder(event);
    for (Object detail : details) {
      line.append(' ').append(describe(detail));
    }
    lines.add(line.toString());
  }

  /** For expressions. */
  public Object noted(Object value) {
    note("bean", value);
    return value;
  }

  /** For the stages that depend on one future, whose order the JDK leaves open. */
  synchronized void inAnyOrder(Runnable events) {
    int start = lines.size();
    events.run();
    lines.subList(start, lines.size()).sort(null);
  }

  synchronized List<String> take() {
    List<String> taken = List.copyOf(lines);
    lines.clear();
    return taken;
  }

  /** Tells 1 from 1L and "1", also inside a key. */
  static String describe(Object value) {
    if (value == null) {
      return "null";
    }
    return value.getClass().getName() + "(" + contents(value) + ")";
  }

  private static String contents(Object value) {
    if (value instanceof Throwable failure) {
      // The JVM words these differently once the code is hot.
      boolean fromTheJvm =
          failure instanceof ClassCastException
              || NestedExceptionUtils.getMostSpecificCause(failure) instanceof NullPointerException
              || failure instanceof ArithmeticException
              || failure instanceof AopInvocationException;
      return fromTheJvm
          ? ""
          : anonymous(failure.getMessage() + ", " + describe(failure.getCause()));
    }
    if (value instanceof SimpleKey) {
      var parts = ReflectionUtils.findField(SimpleKey.class, "params");
      ReflectionUtils.makeAccessible(parts);
      return contents(ReflectionUtils.getField(parts, value));
    }
    if (value.getClass().isArray()) {
      return contents(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList());
    }
    if (value instanceof Collection<?> all) {
      return all.stream().map(Journal::describe).collect(joining(", "));
    }
    return value instanceof CompletableFuture ? "" : anonymous(value.toString());
  }

  private static String anonymous(String text) {
    String plain = text.indexOf('@') < 0 ? text : IDENTITY.matcher(text).replaceAll("@");
    return plain.length() < 10_000 ? plain : "long text with hash " + plain.hashCode();
  }
}
