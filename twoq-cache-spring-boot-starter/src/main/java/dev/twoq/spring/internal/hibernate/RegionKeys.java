package dev.twoq.spring.internal.hibernate;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.Arrays;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Makes the keys of one entity, collection or natural id. Hibernate's own keys cannot be sent to
 * another instance, and an operator could not type them. Ours are the plain id wherever that is
 * enough, and otherwise a list of the role, the tenant and the id.
 *
 * <p>Keys travel in invalidations, so instances of different releases must make equal ones.
 */
final class RegionKeys {
  /** A hash, because a name would add to the weight of each entry. */
  private final Long role;

  private final boolean sharesRegion;

  RegionKeys(String role, boolean sharesRegion) {
    this.role =
        UUID.nameUUIDFromBytes(role.getBytes(StandardCharsets.UTF_8)).getMostSignificantBits();
    this.sharesRegion = sharesRegion;
  }

  /** Takes an id as Hibernate has taken it apart for caching. */
  Object keyOf(Object id, @Nullable String tenant) {
    Object plain = comparable(id);
    return sharesRegion || tenant != null ? Arrays.asList(role, tenant, plain) : plain;
  }

  Object idOf(Object key) {
    return key instanceof List<?> parts && parts.size() == 3 && role.equals(parts.get(0))
        ? parts.get(2)
        : key;
  }

  /** Returns an immutable form that is equal for ids that the database takes as equal. */
  @SuppressWarnings("JavaUtilDate")
  private static Object comparable(Object id) {
    if (id instanceof Object[] parts) {
      return parts.length == 1 && parts[0] != null
          ? comparable(parts[0])
          : Arrays.stream(parts).map(part -> part == null ? null : comparable(part)).toList();
    } else if (id instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    } else if (id instanceof char[] text) {
      return new String(text);
    } else if (id instanceof BigDecimal number) {
      return new BigDecimal(number.stripTrailingZeros().toPlainString());
    } else if (id instanceof Date date) {
      return date instanceof Timestamp exact
          ? exact.toInstant()
          : Instant.ofEpochMilli(date.getTime());
    }
    return id;
  }
}
