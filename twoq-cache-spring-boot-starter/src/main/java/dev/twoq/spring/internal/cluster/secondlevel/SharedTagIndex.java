package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.spring.internal.tags.EntryTags;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Ties shared entries to their tags. */
public interface SharedTagIndex {
  /** An entry to write, with its tags if it has any. */
  record Write(SharedStore.Put put, @Nullable EntryTags tags) {
    public List<String> names() {
      return tags == null ? List.of() : tags.names();
    }
  }

  /** Returns the record of each entry that may be written. */
  CompletableFuture<List<Optional<EntryTagRecord>>> register(List<Write> writes);

  /** Tells of each record whether its entry is known to be valid. */
  CompletableFuture<List<Boolean>> confirm(List<EntryTagRecord> records);
}
