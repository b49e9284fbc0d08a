package dev.twoq.spring.internal.keys;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/**
 * A type of key that can be rebuilt from its text.
 *
 * @param tag what stands for the type in a message between instances
 */
public record Scalar(char tag, Class<?> type, Function<String, ?> parser) {
  public static final List<Scalar> ALL =
      List.of(
          new Scalar('s', String.class, text -> text),
          new Scalar('l', Long.class, Long::valueOf),
          new Scalar('i', Integer.class, Integer::valueOf),
          new Scalar('h', Short.class, Short::valueOf),
          new Scalar('b', Byte.class, Byte::valueOf),
          new Scalar('d', Double.class, Double::valueOf),
          new Scalar('f', Float.class, Float::valueOf),
          new Scalar('z', Boolean.class, Boolean::valueOf),
          new Scalar('c', Character.class, text -> text.charAt(0)),
          new Scalar('n', BigInteger.class, BigInteger::new),
          new Scalar('m', BigDecimal.class, BigDecimal::new),
          new Scalar('u', UUID.class, UUID::fromString),
          new Scalar('t', Instant.class, Instant::parse),
          new Scalar('y', LocalDate.class, LocalDate::parse),
          new Scalar('w', LocalDateTime.class, LocalDateTime::parse));
}
