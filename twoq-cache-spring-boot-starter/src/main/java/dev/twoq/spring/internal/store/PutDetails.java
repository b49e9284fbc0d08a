package dev.twoq.spring.internal.store;

import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.List;

/**
 * What is known of a value that is put.
 *
 * @param loadBegan the time on the {@link TagEvictionClock} before its method ran
 * @param snapshot a stamp of {@link ChangeHistory} from before it was written to the source
 */
public record PutDetails(List<String> tags, long loadBegan, long snapshot) {
  public static final PutDetails NONE = new PutDetails(List.of(), 0, ChangeHistory.UNDATED);

  public PutDetails withTags(List<String> names) {
    return names.isEmpty() && tags.isEmpty() ? this : new PutDetails(names, loadBegan, snapshot);
  }

  PutDetails since(long stamp) {
    return new PutDetails(tags, loadBegan, Math.min(snapshot, stamp));
  }
}
