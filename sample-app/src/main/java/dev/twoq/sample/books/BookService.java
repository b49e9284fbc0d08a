package dev.twoq.sample.books;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** It has no eviction code. The cache {@code shelf} has {@code track-tables: true}. */
@Service
public class BookService {
  /** What callers get, in place of the entity that they could change. */
  public record Offer(long id, String title, long priceCents) implements Serializable {
    Offer(Book book) {
      this(book.id, book.title, book.priceCents);
    }
  }

  private final BookRepository books;

  BookService(BookRepository books) {
    this.books = books;
  }

  @Cacheable("shelf")
  public Optional<Offer> find(long id) {
    return books.findById(id).map(Offer::new);
  }

  @Cacheable(cacheNames = "shelf", key = "'under ' + #cents")
  public List<Offer> cheaperThan(long cents) {
    return books.findByPriceCentsLessThanOrderById(cents).stream().map(Offer::new).toList();
  }

  /** Tells whether there is such a book. */
  @Transactional
  public boolean setPrice(long id, long cents) {
    Optional<Book> book = books.findById(id);
    book.ifPresent(found -> found.priceCents = cents);
    return book.isPresent();
  }

  @Transactional
  public void startSale() {
    books.halveAllPrices();
  }
}
