package dev.twoq.cache.internal.store;

/** Logs what has no caller to go to. */
public final class Warnings {
  private Warnings() {}

  public static void log(String what) {
    System.getLogger("dev.twoq.cache").log(System.Logger.Level.WARNING, what);
  }

  /** Leaves out the failure's message, because it may quote a key or a value. */
  static void log(String what, Throwable failure) {
    try {
      Throwable trace = new Throwable(failure.getClass().getName());
      trace.setStackTrace(failure.getStackTrace());
      System.getLogger("dev.twoq.cache").log(System.Logger.Level.WARNING, what, trace);
    } catch (VirtualMachineError | LinkageError unlogged) {
      // Logging needs the stack or heap whose lack it would report. The work must go on.
    }
  }
}
