package dev.twoq.spring.internal.findings;

import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** The findings for one manager's caches. Each is logged once. */
public final class Findings {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final int MAX = 1000;

  private final Function<String, Set<FindingCode>> ignored;
  private final Set<List<Object>> seen = ConcurrentHashMap.newKeySet();
  private final Queue<Finding> all = new ConcurrentLinkedQueue<>();
  private volatile boolean wanted = true;

  /** Takes what gives the codes that a cache's settings ignore. */
  public Findings(Function<String, Set<FindingCode>> ignored) {
    this.ignored = ignored;
  }

  public void switchOff() {
    wanted = false;
  }

  public boolean areWanted() {
    return wanted;
  }

  /** A method has at most one finding of a code for each cache. */
  public void report(Finding finding) {
    if (wanted
        && seen.size() < MAX
        && seen.add(List.of(finding.code(), finding.cache(), finding.method()))
        && !ignored.apply(finding.cache()).contains(finding.code())) {
      all.add(finding);
      log.warn("Caching bug " + finding.describe());
    }
  }

  public List<Finding> all() {
    return List.copyOf(all);
  }
}
