package dev.twoq.sample.books;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** A row of the table {@code book}. */
@Entity
public class Book {
  @Id long id;
  String title = "";
  long priceCents;

  protected Book() {}
}
