package dev.twoq.cache;

/** A load failed. The cause is exactly what the loader threw, or this thread's interruption. */
public final class LoadException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Wraps the failure of a load. */
  public LoadException(Throwable cause) {
    super("The load failed with " + cause.getClass().getName(), cause);
  }
}
