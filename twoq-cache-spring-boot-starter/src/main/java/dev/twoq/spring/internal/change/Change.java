package dev.twoq.spring.internal.change;

/** A change of settings that has been read and checked, so that nothing can refuse a part of it. */
interface Change {
  void apply();
}
