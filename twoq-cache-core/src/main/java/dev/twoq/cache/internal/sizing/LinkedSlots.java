package dev.twoq.cache.internal.sizing;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;

/**
 * The buckets of a {@code LinkedHashMap} or {@code LinkedHashSet}. Their number is the first thing
 * in its serial form, so it is written to a stream that stops there.
 */
final class LinkedSlots implements Slots {
  /** One that has never had an entry tells this much, and has no array. */
  private static final int DEFAULT_BUCKETS = 16;

  private final Slots guess = new Slots.Guessed(4.0 / 3, DEFAULT_BUCKETS, true);

  /** Tells whether writing a type would run its own code before the buckets come. */
  private final ClassValue<Boolean> hasOwnForm = new OwnForm();

  private static final class OwnForm extends ClassValue<Boolean> {
    @Override
    protected Boolean computeValue(Class<?> type) {
      for (Class<?> each = type; !WeighingPlans.isOfJdk(each); each = each.getSuperclass()) {
        try {
          var unused = each.getDeclaredMethod("writeReplace");
          return true;
        } catch (NoSuchMethodException none) {
          // Its superclass may have one.
        } catch (LinkageError unknown) {
          return true;
        }
      }
      return Externalizable.class.isAssignableFrom(type);
    }
  }

  @Override
  public int work() {
    return 32;
  }

  @Override
  public long count(Object collection, int size) {
    if (!hasOwnForm.get(collection.getClass())) {
      try (ObjectOutputStream stream = new UpToTheBuckets()) {
        stream.writeObject(collection);
      } catch (Buckets told) {
        return size == 0 && told.count <= DEFAULT_BUCKETS ? NO_ARRAY : told.count;
      } catch (IOException | LinkageError refused) {
        // The guess will do.
      }
    }
    return guess.count(collection, size);
  }

  @SuppressWarnings("serial")
  private static final class Buckets extends RuntimeException {
    final int count;

    Buckets(int count) {
      super(null, null, false, false);
      this.count = count;
    }
  }

  private static final class UpToTheBuckets extends ObjectOutputStream {
    UpToTheBuckets() throws IOException {
      super(OutputStream.nullOutputStream());
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass type) {}

    @Override
    public void defaultWriteObject() {}

    @Override
    public void writeInt(int buckets) {
      throw new Buckets(buckets);
    }
  }
}
