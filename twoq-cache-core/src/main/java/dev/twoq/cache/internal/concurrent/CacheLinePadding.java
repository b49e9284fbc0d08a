package dev.twoq.cache.internal.concurrent;

/** Puts a subclass's fields on another cache line than the object before it. */
@SuppressWarnings("unused")
public abstract class CacheLinePadding {
  // The int fills the gap after the header, where the JVM would otherwise put a subclass's field.
  int gap;
  long pad1;
  long pad2;
  long pad3;
  long pad4;
  long pad5;
  long pad6;
  long pad7;
}
