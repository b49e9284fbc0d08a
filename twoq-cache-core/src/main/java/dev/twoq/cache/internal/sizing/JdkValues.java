package dev.twoq.cache.internal.sizing;

import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.AbstractMap;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** What the JDK's common value types hold, as their own accessors tell it. */
final class JdkValues implements Interior {
  private static final Set<Class<?>> KNOWN =
      Set.of(
          Optional.class,
          AtomicReference.class,
          CompletableFuture.class,
          AbstractMap.SimpleEntry.class,
          AbstractMap.SimpleImmutableEntry.class,
          Map.entry(0, 0).getClass(),
          BigInteger.class,
          BigDecimal.class,
          LocalDateTime.class,
          OffsetDateTime.class,
          OffsetTime.class,
          ZonedDateTime.class,
          StringBuilder.class,
          BitSet.class,
          URI.class,
          File.class);

  private final Layout layout;

  JdkValues(Layout layout) {
    this.layout = layout;
  }

  static boolean knows(Class<?> type) {
    return KNOWN.contains(type) || ZoneId.class.isAssignableFrom(type);
  }

  @Override
  public void explore(Object value, Walk walk) {
    if (value instanceof BigDecimal number) {
      exploreDecimal(number, walk);
    } else if (value instanceof BigInteger number) {
      walk.add(layout.array(Integer.BYTES, (number.bitLength() + 31) / Integer.SIZE));
    } else if (value instanceof Optional<?> optional) {
      walk.reach(optional.orElse(null));
    } else if (value instanceof LocalDateTime time) {
      walk.reach(time.toLocalDate());
      walk.reach(time.toLocalTime());
    } else if (value instanceof OffsetDateTime time) {
      walk.reach(time.toLocalDateTime());
      walk.reach(time.getOffset());
    } else if (value instanceof ZonedDateTime time) {
      walk.reach(time.toLocalDateTime());
      walk.reach(time.getOffset());
      walk.reach(time.getZone());
    } else if (value instanceof OffsetTime time) {
      walk.reach(time.toLocalTime());
      walk.reach(time.getOffset());
    } else if (value instanceof ZoneId zone) {
      // A region's rules are loaded once for the JVM.
      walk.reach(zone.getId());
    } else {
      exploreRarer(value, walk);
    }
  }

  /** One that has no integer of its own makes a new one for each call, or gives the JDK's. */
  @SuppressWarnings("ReferenceEquality")
  private static void exploreDecimal(BigDecimal number, Walk walk) {
    BigInteger unscaled = number.unscaledValue();
    if (unscaled == number.unscaledValue()
        && unscaled != BigInteger.valueOf(unscaled.longValue())) {
      walk.reach(unscaled);
    }
  }

  private void exploreRarer(Object value, Walk walk) {
    if (value instanceof Map.Entry<?, ?> entry) {
      walk.reach(entry.getKey());
      walk.reach(entry.getValue());
    } else if (value instanceof AtomicReference<?> reference) {
      walk.reach(reference.get());
    } else if (value instanceof CompletableFuture<?> future) {
      if (future.isDone() && !future.isCompletedExceptionally()) {
        walk.reach(future.getNow(null));
      } else {
        walk.cannotSeeInside();
      }
    } else if (value instanceof StringBuilder text) {
      walk.add(
          layout.array(layout.compactStrings() && Text.looksNarrow(text) ? 1 : 2, text.capacity()));
    } else if (value instanceof BitSet bits) {
      walk.add(layout.array(Long.BYTES, bits.size() / Long.SIZE));
    } else if (value instanceof URI uri) {
      walk.reach(uri.toString());
      walk.reach(uri.getScheme());
      walk.reach(uri.getRawAuthority());
      walk.reach(uri.getRawUserInfo());
      walk.reach(uri.getHost());
      walk.reach(uri.getRawPath());
      walk.reach(uri.getRawQuery());
      walk.reach(uri.getRawFragment());
      // Any other URI would make this part when asked, and keep it.
      walk.reach(uri.isOpaque() ? uri.getRawSchemeSpecificPart() : null);
    } else if (value instanceof File file) {
      walk.reach(file.getPath());
    }
  }
}
