package dev.twoq.spring.internal.plan;

import dev.twoq.spring.internal.expression.ArgumentExpression;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** The argument of a method that has the elements. */
public record ElementsArgument(int position, Class<?> elementType) {
  /** Takes the name that the annotation gives for it, if it can give one. */
  static ElementsArgument of(AnnotationUsage usage, @Nullable String named) {
    int position = positionIn(usage, named);
    return new ElementsArgument(
        position,
        ResolvableType.forMethodParameter(usage.method(), position, usage.targetClass())
            .as(Iterable.class)
            .getGeneric(0)
            .toClass());
  }

  private static int positionIn(AnnotationUsage usage, @Nullable String named) {
    Class<?>[] types = usage.method().getParameterTypes();
    List<Integer> collections =
        IntStream.range(0, types.length)
            .filter(i -> types[i] == Iterable.class || Collection.class.isAssignableFrom(types[i]))
            .boxed()
            .toList();
    if (collections.isEmpty()) {
      throw usage.refuse("needs an argument that is a Collection, List, Set or Iterable");
    }
    if (named == null || named.isBlank()) {
      if (collections.size() > 1) {
        throw usage.refuse(
            "has "
                + collections.size()
                + " arguments that are collections"
                + (named == null
                    ? ", but #each needs just one"
                    : ". Name the one with the elements, as in elements = \"#p"
                        + collections.get(0)
                        + "\""));
      }
      return collections.get(0);
    }
    Integer position =
        named.startsWith("#")
            ? ArgumentExpression.positions(usage.written()).get(named.substring(1))
            : null;
    if (position == null || !collections.contains(position)) {
      throw usage.refuse(
          "has elements = \""
              + named
              + "\", but that must be # and the name of an argument that is a Collection, List, Set or Iterable");
    }
    return position;
  }

  /**
   * Returns null for a null argument. An {@code Iterable} may allow only one pass, so the method
   * gets a copy.
   */
  public @Nullable Collection<?> in(@Nullable Object[] arguments) {
    if (arguments[position] instanceof Iterable<?> iterable && !(iterable instanceof Collection)) {
      List<@Nullable Object> copy = new ArrayList<>();
      iterable.forEach(copy::add);
      arguments[position] = copy;
    }
    return (Collection<?>) arguments[position];
  }

  /** Returns the elements as they are before the method can change them. */
  public List<@Nullable Object> copyIn(@Nullable Object[] arguments) {
    Collection<?> given = in(arguments);
    return given == null ? List.of() : new ArrayList<>(given);
  }

  @Nullable Object[] replaced(@Nullable Object[] arguments, @Nullable Object with) {
    @Nullable Object[] changed = Arrays.copyOf(arguments, arguments.length, Object[].class);
    changed[position] = with;
    return changed;
  }
}
