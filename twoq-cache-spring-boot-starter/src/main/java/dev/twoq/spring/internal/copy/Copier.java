package dev.twoq.spring.internal.copy;

import dev.twoq.spring.internal.findings.ValueTypes;
import dev.twoq.spring.internal.support.CacheNames;
import java.io.NotSerializableException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.ResolvableType;

/** Copies one cache's values, on their way in and on their way out. */
public final class Copier {
  private final String cache;
  private final UnaryOperator<Object> means;
  private final String cure;

  private Copier(String cache, UnaryOperator<Object> means, String cure) {
    this.cache = cache;
    this.means = means;
    this.cure = cure;
  }

  /**
   * Takes the application's bean and a round trip through the second level's serializer, if there
   * are any.
   */
  public static Copier of(
      String cache,
      @Nullable UnaryOperator<Object> bean,
      @Nullable UnaryOperator<Object> serializer) {
    String alternatives =
        ", cache an immutable type, or name a UnaryOperator bean that copies it in the cache's copier setting";
    if (bean != null) {
      return new Copier(cache, bean, "Have the cache's copier bean return a copy of that type");
    }
    return serializer != null
        ? new Copier(
            cache,
            serializer,
            "Have the cache's Redis serializer read it back as it was" + alternatives)
        : new Copier(
            cache, SerialCopy::of, "Make it and all its parts Serializable" + alternatives);
  }

  /**
   * Throws for a value that cannot be copied, or whose copy would not have the type that callers
   * expect.
   */
  public @Nullable Object copy(@Nullable Object value, ResolvableType expected) {
    if (value == null || !isNeededFor(value)) {
      return value;
    }
    Object copy;
    try {
      copy = means.apply(value);
    } catch (RuntimeException | StackOverflowError failure) {
      throw refuse(value, failure);
    }
    if (copy == null || (!ValueTypes.fits(expected, copy) && ValueTypes.fits(expected, value))) {
      throw refuse(value, null);
    }
    return copy;
  }

  public static boolean isNeededFor(@Nullable Object value) {
    return !ImmutableValues.includes(value);
  }

  private RuntimeException refuse(Object value, @Nullable Throwable failure) {
    Throwable root = failure == null ? null : NestedExceptionUtils.getMostSpecificCause(failure);
    String part =
        root instanceof NotSerializableException
                && !value.getClass().getName().equals(root.getMessage())
            ? ", which contains a " + root.getMessage()
            : "";
    return new IllegalArgumentException(
        "Cache '"
            + CacheNames.printable(cache)
            + "' has copy: true, but cannot copy a "
            + value.getClass().getTypeName()
            + part
            + ". "
            + cure,
        failure);
  }
}
