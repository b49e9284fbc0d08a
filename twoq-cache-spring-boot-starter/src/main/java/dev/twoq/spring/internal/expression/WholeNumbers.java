package dev.twoq.spring.internal.expression;

import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.expression.TypeConverter;

/** Spring's converter, with a short cut for writing a whole number as text. */
record WholeNumbers(TypeConverter delegate, boolean plainLongs, boolean plainIntegers)
    implements TypeConverter {
  private static final TypeDescriptor TEXT = TypeDescriptor.valueOf(String.class);
  private static final TypeDescriptor LONG = TypeDescriptor.valueOf(Long.class);
  private static final TypeDescriptor INTEGER = TypeDescriptor.valueOf(Integer.class);

  WholeNumbers(TypeConverter delegate) {
    this(delegate, areWrittenPlainly(Long.class), areWrittenPlainly(Integer.class));
  }

  /** An application can teach Spring's shared converter to write numbers otherwise. */
  static boolean areWrittenPlainly(Class<?> type) {
    Object sample = type == Long.class ? (Object) Long.MIN_VALUE : (Object) Integer.MIN_VALUE;
    return sample
        .toString()
        .equals(DefaultConversionService.getSharedInstance().convert(sample, String.class));
  }

  /** Spring has one instance for each of these types. Any other may have annotations. */
  @SuppressWarnings("ReferenceEquality")
  private boolean isShortCut(@Nullable TypeDescriptor from, TypeDescriptor to) {
    return to == TEXT && ((from == LONG && plainLongs) || (from == INTEGER && plainIntegers));
  }

  @Override
  public boolean canConvert(@Nullable TypeDescriptor from, TypeDescriptor to) {
    return isShortCut(from, to) || delegate.canConvert(from, to);
  }

  @Override
  public @Nullable Object convertValue(
      @Nullable Object value, @Nullable TypeDescriptor from, TypeDescriptor to) {
    return value != null && isShortCut(from, to)
        ? value.toString()
        : delegate.convertValue(value, from, to);
  }
}
