package com.example.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.example.servers.Server;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The cache entries in a server: each key's bytes, and the time at which it expires or -1. */
record Contents(Map<String, String> values, Map<String, Long> expiries) {
  private static final String DUMP =
      """
      local entries = {}
      for _, key in ipairs(redis.call('KEYS', '*')) do
        if key:sub(1, 5) ~= 'twoq:' then
          table.insert(entries, {key, redis.call('GET', key), redis.call('EXPIRETIME', key)})
        end
      end
      return entries""";

  /** The lifetimes that the tests set lie at least ten minutes apart. */
  private static final long SECONDS_APART = 120;

  static Contents of(Server server) {
    Contents contents = new Contents(new TreeMap<>(), new TreeMap<>());
    for (Object reply : server.list("EVAL", DUMP, 0)) {
      List<?> entry = (List<?>) reply;
      contents.values.put((String) entry.get(0), (String) entry.get(1));
      contents.expiries.put((String) entry.get(0), (Long) entry.get(2));
    }
    return contents;
  }

  void assertSameAs(Contents expected, String when) {
    assertThat(values).as("entries %s", when).isEqualTo(expected.values);
    expiries.forEach(
        (key, expiry) ->
            assertThat(expiry)
                .as("expiry of %s %s", key, when)
                .isCloseTo(expected.expiries.get(key), within(SECONDS_APART)));
  }
}
