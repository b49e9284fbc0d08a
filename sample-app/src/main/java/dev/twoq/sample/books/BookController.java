package dev.twoq.sample.books;

import java.util.List;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/books")
class BookController {
  private final BookService books;

  BookController(BookService books) {
    this.books = books;
  }

  @GetMapping("/{id}")
  ResponseEntity<BookService.Offer> find(@PathVariable long id) {
    return ResponseEntity.of(books.find(id));
  }

  @GetMapping
  List<BookService.Offer> cheaperThan(@RequestParam(defaultValue = "100000") long under) {
    return books.cheaperThan(under);
  }

  @PutMapping("/{id}")
  ResponseEntity<BookService.Offer> setPrice(@PathVariable long id, @RequestParam long cents) {
    return books.setPrice(id, cents)
        ? ResponseEntity.noContent().build()
        : ResponseEntity.notFound().build();
  }

  @PostMapping("/sale")
  void startSale() {
    books.startSale();
  }
}
