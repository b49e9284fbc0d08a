package dev.twoq.spring.internal.findings;

import dev.twoq.spring.internal.content.Content;
import java.io.InputStream;
import java.io.Reader;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.stream.BaseStream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/**
 * Looks for mistakes in what one method stores. It looks at its first results, and then at one in a
 * thousand.
 */
public final class MethodInspector {
  private static final int FIRST_RESULTS = 64;
  private static final int ONE_IN = 1024;
  private static final List<Class<?>> ONE_SHOT =
      List.of(BaseStream.class, Iterator.class, Enumeration.class, InputStream.class, Reader.class);

  public final Method method;
  public final String name;
  public final ResolvableType valueType;

  /** Whether its entries are meant to be shared with a method for a single key. */
  public final boolean forEachElement;

  public final boolean keyHasAllArguments;

  private final IdentityKeys identityKeys = new IdentityKeys();

  /** A race only makes it look a few more times. */
  private int left = FIRST_RESULTS;

  public MethodInspector(
      Method method, ResolvableType valueType, boolean forEachElement, boolean keyHasAllArguments) {
    this.keyHasAllArguments = keyHasAllArguments;
    this.method = method;
    this.valueType = valueType;
    this.forEachElement = forEachElement;
    name = Finding.nameOf(method);
  }

  /** Tells whether to {@link #inspect} the next result. */
  public boolean isDue() {
    if (left > 0) {
      left--;
      return true;
    }
    return ThreadLocalRandom.current().nextInt(ONE_IN) == 0;
  }

  public void inspect(Findings findings, String cache, Object key, @Nullable Object value) {
    BiConsumer<FindingCode, String> report =
        (code, message) -> findings.report(new Finding(code, cache, name, message));
    Class<?> withoutEquals = identityKeys.repeatedType(key);
    if (withoutEquals != null) {
      report.accept(
          FindingCode.IDENTITY_KEY,
          "The key has a "
              + withoutEquals.getTypeName()
              + ", which has no equals and is made anew for each call, so the cache never hits. Give it equals and hashCode, or name its parts in the annotation's key.");
    }
    ONE_SHOT.stream()
        .filter(type -> type.isInstance(value))
        .findFirst()
        .ifPresent(
            type ->
                report.accept(
                    FindingCode.ONE_SHOT_VALUE,
                    "It caches a "
                        + (type == BaseStream.class ? "Stream" : type.getSimpleName())
                        + ", which can be read only once, so every caller but the first finds it used up. Return a List or a byte array instead."));
    Field lazy = Content.lazyCollectionIn(value);
    if (lazy != null) {
      report.accept(
          FindingCode.LAZY_VALUE,
          "It caches an entity whose lazy collection "
              + lazy.getDeclaringClass().getSimpleName()
              + "."
              + lazy.getName()
              + " is not loaded, so a later caller that reads it gets a LazyInitializationException. Fetch the collection in the query, or cache a record with just the data that you need.");
    }
  }

  public void reportUnreadable(Findings findings, String cache) {
    findings.report(
        new Finding(
            FindingCode.UNREADABLE_ENTRY,
            cache,
            name,
            "The Redis serializer writes its results but cannot read them back as "
                + valueType
                + ", so every read from Redis is a miss. Give the cache a serializer for that type, or make the type one that the serializer can read."));
  }
}
