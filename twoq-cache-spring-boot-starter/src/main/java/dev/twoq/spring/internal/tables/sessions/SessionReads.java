package dev.twoq.spring.internal.tables.sessions;

import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadReads;
import dev.twoq.spring.internal.tags.TagNames;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** All that one session has read or written, any of which it may still hold as an object. */
public final class SessionReads {
  private final Set<String> tags = new HashSet<>();
  private long asOf = ChangeHistory.UNDATED;

  public synchronized int tagCount() {
    return tags.size();
  }

  public synchronized void add(List<String> more, long stamp) {
    TagNames.merge(tags, more);
    asOf = Math.min(asOf, stamp);
  }

  synchronized void clear() {
    tags.clear();
    asOf = ChangeHistory.UNDATED;
  }

  synchronized void giveTo(LoadContext load) {
    if (!tags.isEmpty()) {
      load.inherit(List.copyOf(tags));
      load.note(new LoadReads(asOf, false, null, false));
    }
  }
}
