package com.example;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.List;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** It is in Hibernate's second level. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
public class Author {
  @Id long id;
  String name;

  @OneToMany(mappedBy = "author")
  List<Book> books;

  public String getName() {
    return name;
  }
}
