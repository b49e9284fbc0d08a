package dev.twoq.spring.internal.remote;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.spring.internal.tags.EntryTags;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A local miss, as a {@link SecondLevel} sees it. */
public interface RemoteMiss {
  /** Returns the key with its namespace. */
  Object id();

  /** Returns the claim on the local entry. */
  Miss<Object> claim();

  /** Tells whether the value must come from the source, even if the second level has one. */
  boolean needsSource();

  /** Tells whether the caller can use a value, which a serializer may have read as another type. */
  boolean canUse(@Nullable Object value);

  /** Hears that the serializer cannot read back what it has written for this miss. */
  void reportUnreadable();

  /** Returns the nanoseconds since this was first called. */
  long waited();

  /** Replaces how the result is stored. That must end the claim. */
  void storeWith(BiConsumer<@Nullable Object, @Nullable EntryTags> store);

  /** Sets what hears, once, that the result has been stored or is no longer to be expected. */
  void whenOver(Runnable action);
}
