package dev.twoq.benchmarks;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option that counts something, so that a bad one is refused before any work. */
public abstract class Count implements ITypeConverter<Integer> {
  public static final class FromZero extends Count {
    public FromZero() {
      super(0);
    }
  }

  public static final class FromOne extends Count {
    public FromOne() {
      super(1);
    }
  }

  private final int least;

  private Count(int least) {
    this.least = least;
  }

  @Override
  public final Integer convert(String text) {
    try {
      int count = Integer.parseInt(text);
      if (count < least) {
        throw refusal(text);
      }
      return count;
    } catch (NumberFormatException e) {
      throw refusal(text);
    }
  }

  private TypeConversionException refusal(String text) {
    return new TypeConversionException(
        "it is '" + text + "', but it must be a 32-bit whole number of at least " + least);
  }
}
