package dev.twoq.spring.internal.findings;

import java.util.Locale;

/** The kinds of finding. Their ids appear in settings, the endpoint and meters. */
public enum FindingCode {
  UNKNOWN_VARIABLE,
  KEY_COLLISION,
  EVICT_NEVER_MATCHES,
  VOID_PUT,
  NOT_INTERCEPTED,
  SELF_INVOCATION,
  ARGUMENT_NOT_IN_KEY,
  IDENTITY_KEY,
  ONE_SHOT_VALUE,
  LAZY_VALUE,
  UNREADABLE_ENTRY,
  STALE_VALUE,
  MUTATED_VALUE,
  UNSEEN_READS;

  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
