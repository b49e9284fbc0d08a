package dev.twoq.cache.internal.sizing;

/**
 * An object that is taken to be the application's, such as a class loader, and does not count. If
 * it is the cached value itself, it may well have been made for its entry, so it gets a warning.
 */
final class SharedObject implements Interior {
  @Override
  public void explore(Object object, Walk walk) {
    if (walk.isAtTheValue()) {
      walk.cannotSeeInside();
    }
  }
}
