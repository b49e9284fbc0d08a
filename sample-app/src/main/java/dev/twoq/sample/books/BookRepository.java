package dev.twoq.sample.books;

import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;

interface BookRepository extends JpaRepository<Book, Long> {
  List<Book> findByPriceCentsLessThanOrderById(long cents);

  @Modifying
  @Query("update Book set priceCents = priceCents / 2")
  int halveAllPrices();
}
