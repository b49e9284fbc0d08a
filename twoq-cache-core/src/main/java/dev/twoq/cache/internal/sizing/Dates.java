package dev.twoq.cache.internal.sizing;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Date;
import org.jspecify.annotations.Nullable;

/**
 * The calendar fields that a {@code Date} keeps once it has been printed or asked for its day. They
 * take four times as much as the date itself. No method tells whether they are there, but {@code
 * clone} copies them, which shows in the bytes that this thread has allocated. A date that cannot
 * be tested in that way counts as if it had them.
 */
@SuppressWarnings("JavaUtilDate")
final class Dates implements Interior {
  private static final String THREADS = "com.sun.management.ThreadMXBean";

  private final @Nullable MethodHandle allocatedBytes = findAllocatedBytes();
  private final long calendarBytes;

  /** Keeps the compiler from leaving the clone out. */
  @SuppressWarnings("UnusedVariable")
  private @Nullable Object lastClone;

  Dates(Layout layout) {
    // The fields of sun.util.calendar.Gregorian.Date.
    calendarBytes = layout.instance(3, 71);
  }

  private static @Nullable MethodHandle findAllocatedBytes() {
    Object threads = VmOptions.platformBean(THREADS);
    try {
      return threads == null
          ? null
          : MethodHandles.publicLookup()
              .findVirtual(
                  Class.forName(THREADS),
                  "getCurrentThreadAllocatedBytes",
                  MethodType.methodType(long.class))
              .bindTo(threads);
    } catch (ReflectiveOperationException absent) {
      return null;
    }
  }

  @Override
  public void explore(Object object, Walk walk) {
    walk.add(mayHaveCalendar((Date) object) ? calendarBytes : 0);
  }

  private boolean mayHaveCalendar(Date date) {
    if (!WeighingPlans.isOfJdk(date.getClass())) {
      // It may have a clone method of its own.
      return true;
    }
    // The JVM itself allocates when it links a call, so one large clone proves nothing.
    for (int attempt = 0; attempt < 2; attempt++) {
      if (cloneIsSmall(date)) {
        return false;
      }
    }
    return true;
  }

  private boolean cloneIsSmall(Date date) {
    long before = allocatedSoFar();
    if (before < 0) {
      return false;
    }
    lastClone = date.clone();
    return allocatedSoFar() - before < calendarBytes;
  }

  /** Returns -1 if the JVM does not count it, as for a virtual thread. */
  private long allocatedSoFar() {
    try {
      return allocatedBytes == null ? -1 : (long) allocatedBytes.invokeExact();
    } catch (Error failure) {
      throw failure;
    } catch (Throwable unsupported) {
      return -1;
    }
  }
}
