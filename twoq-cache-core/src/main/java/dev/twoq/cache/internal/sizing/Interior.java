package dev.twoq.cache.internal.sizing;

/** Tells what an array, or an object whose fields are closed to reflection, holds. */
interface Interior {
  /** Gives the walk the object's hidden bytes and the objects that it refers to. */
  void explore(Object object, Walk walk);
}
