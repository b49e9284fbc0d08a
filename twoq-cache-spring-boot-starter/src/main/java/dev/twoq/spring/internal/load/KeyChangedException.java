package dev.twoq.spring.internal.load;

/** A method was to run away from its call, and there its arguments or thread give another key. */
public final class KeyChangedException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  public KeyChangedException() {
    super(
        "A cached call could not run its method away from its caller, because there its key is not the same. The key"
            + " depends on the caller's thread, or an argument has been changed since the call");
  }
}
