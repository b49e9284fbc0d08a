package dev.twoq.jcache.internal.support;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/** The provider's log. No key or value may reach it. */
public final class Warnings {
  private static final Logger LOG = System.getLogger("dev.twoq.jcache");

  private Warnings() {}

  public static void log(String message) {
    LOG.log(Level.WARNING, message);
  }

  /** Logs a failure's class and stack trace. Its message and causes may quote a key or a value. */
  public static void log(String message, Throwable failure) {
    Throwable withoutMessage = new Throwable(failure.getClass().getName());
    withoutMessage.setStackTrace(failure.getStackTrace());
    LOG.log(Level.WARNING, message, withoutMessage);
  }
}
