package dev.twoq.spring.internal.cluster.redis.client;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.ReturnType;

/**
 * A Lua script. Unlike a plain command it goes to the master whatever the client's read-from says,
 * and it holds no cursor. Each reply repeats a token from its request, so a connection that is out
 * of step cannot pass one key's value off as another's.
 */
public final class Script {
  private final byte[] source;

  /** Takes the body of a function that returns a flat list, with the token as the last ARGV. */
  public Script(String body) {
    source =
        bytes(
            "local reply = (function() "
                + body
                + " end)() reply[#reply + 1] = ARGV[#ARGV] return reply");
  }

  public static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  public static String text(Object reply) {
    return new String((byte[]) reply, StandardCharsets.UTF_8);
  }

  /** Takes arguments that are bytes, or else are sent as their text. */
  public List<?> run(RedisConnection connection, List<byte[]> keys, Object... arguments) {
    List<byte[]> all = new ArrayList<>(keys);
    for (Object argument : arguments) {
      all.add(argument instanceof byte[] raw ? raw : bytes(argument.toString()));
    }
    byte[] token = bytes(Long.toHexString(ThreadLocalRandom.current().nextLong()));
    all.add(token);
    Object reply =
        connection
            .scriptingCommands()
            .eval(source, ReturnType.MULTI, keys.size(), all.toArray(byte[][]::new));
    if (reply instanceof List<?> list
        && !list.isEmpty()
        && list.get(list.size() - 1) instanceof byte[] echo
        && Arrays.equals(echo, token)) {
      return list.subList(0, list.size() - 1);
    }
    throw new IllegalStateException("A reply from Redis belongs to another request");
  }
}
