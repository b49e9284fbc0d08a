package com.example;

import org.springframework.boot.test.autoconfigure.jdbc.JdbcTest;
import org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest;
import org.springframework.boot.test.autoconfigure.web.servlet.WebMvcTest;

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
