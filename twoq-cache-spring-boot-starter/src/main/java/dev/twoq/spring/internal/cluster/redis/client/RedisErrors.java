package dev.twoq.spring.internal.cluster.redis.client;

import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the errors with which Redis answers. */
public final class RedisErrors {
  private static final Pattern CODE = Pattern.compile("[A-Z]{3,}(?= |$)");

  /** Before Redis 7 a script's error has the code of the refused command only in its text. */
  private static final Pattern IN_SCRIPT =
      Pattern.compile("^ERR Error running script.*? -([A-Z]{3,}) ");

  private static final Pattern DENIED_IN_SCRIPT =
      Pattern.compile("ACL failure|user executing the script");
  private static final Set<String> ERROR_REPLIES =
      Set.of("RedisCommandExecutionException", "JedisDataException");

  /** The link has come to a replica, as it does behind an address that a failover has moved. */
  public static final class NotAMaster extends IllegalStateException {
    private static final long serialVersionUID = 1;
  }

  private RedisErrors() {}

  /** Returns the code with which Redis refused a command, or null if it gave no answer. */
  public static @Nullable String codeOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof NotAMaster) {
        return "READONLY";
      }
      String message = Objects.toString(cause.getMessage(), "");
      Matcher code = CODE.matcher(message);
      if (code.lookingAt() && isErrorReply(cause.getClass())) {
        Matcher inner = IN_SCRIPT.matcher(message);
        return DENIED_IN_SCRIPT.matcher(message).find()
            ? "NOPERM"
            : inner.find() ? inner.group(1) : code.group();
      }
    }
    return null;
  }

  /**
   * Tells whether only a replica answers so. A message that is published there reaches nobody else.
   */
  public static boolean isFromReplica(Throwable failure) {
    String code = codeOf(failure);
    return "READONLY".equals(code) || "MASTERDOWN".equals(code);
  }

  private static boolean isErrorReply(@Nullable Class<?> type) {
    return type != null
        && (ERROR_REPLIES.contains(type.getSimpleName()) || isErrorReply(type.getSuperclass()));
  }
}
