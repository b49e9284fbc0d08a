package dev.twoq.spring.internal.cluster.secondlevel;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import dev.twoq.spring.internal.cluster.invalidation.TagInvalidations;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The tags of all the caches with a second level. */
public record SharedTags(SharedTagIndex index, SharedInvalidations invalidations) {
  private static final KeyCodec STRINGS = new KeyCodec();

  /** Takes null for all tags. The future ends once there has been an attempt. */
  public CompletableFuture<?> evict(@Nullable Collection<String> tags) {
    CompletableFuture<?> attempted = CompletableFuture.completedFuture(true);
    for (String tag : TagInvalidations.keysFor(tags)) {
      attempted =
          invalidations.deleteLater(
              TagInvalidations.SCOPE, tag, tag == null ? null : STRINGS.encode(tag));
    }
    return attempted;
  }

  /** Tells whether the store may not have heard yet that one of these is evicted. */
  boolean anyPending(List<String> tags) {
    return tags.stream()
        .anyMatch(
            tag ->
                invalidations.isPending(
                    TagInvalidations.SCOPE, requireNonNull(STRINGS.encode(tag))));
  }
}
