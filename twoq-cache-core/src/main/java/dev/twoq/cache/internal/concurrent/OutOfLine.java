package dev.twoq.cache.internal.concurrent;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/**
 * A call that the compiler does not inline, since it cannot see through a handle that is no
 * constant. It keeps long or rare work out of a hit's code, which must be small to be inlined
 * itself, and is compiled anew whenever anything inside it takes a branch for the first time.
 */
public final class OutOfLine<A, B> {
  /** Its arguments come apart from it, so that a call allocates nothing. */
  public interface Work<A, B> {
    @Nullable Object run(A first, B second, long third);
  }

  /**
   * Not final, on purpose. In an instance it would lead a heap tool from a cache to its classes.
   */
  private static MethodHandle handle = findRun();

  private final Work<A, B> work;

  public OutOfLine(Work<A, B> work) {
    this.work = work;
  }

  public @Nullable Object run(A first, B second, long third) {
    try {
      return (Object) handle.invokeExact(work, (Object) first, (Object) second, third);
    } catch (Throwable failure) {
      throw OutOfLine.<RuntimeException>asItIs(failure);
    }
  }

  /** A key written in another language may throw a checked exception. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T extends Throwable> T asItIs(Throwable failure) throws T {
    throw (T) failure;
  }

  private static MethodHandle findRun() {
    try {
      return MethodHandles.lookup()
          .findVirtual(
              Work.class,
              "run",
              MethodType.methodType(Object.class, Object.class, Object.class, long.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
