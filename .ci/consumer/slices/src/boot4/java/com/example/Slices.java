package com.example;

import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.boot.jdbc.test.autoconfigure.JdbcTest;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;

/** The slices' annotations, from the packages that this generation of Boot has them in. */
final class Slices {
  private Slices() {}

  @DataJpaTest
  abstract static class Jpa {}

  @JdbcTest
  abstract static class Jdbc {}

  @WebMvcTest
  abstract static class Mvc {}
}
