package dev.twoq.sample;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** The catalogue over HTTP. */
@RestController
@RequestMapping("/products")
class ProductController {
  private static final int MAX_NAME_LENGTH = 200;

  private final Catalogue catalogue;
  private final ProductService products;
  private final ProductRepository repository;

  record Update(@Nullable String name, @Nullable Long priceCents) {}

  ProductController(Catalogue catalogue, ProductService products, ProductRepository repository) {
    this.catalogue = catalogue;
    this.products = products;
    this.repository = repository;
  }

  @GetMapping("/{id}")
  ResponseEntity<Product> read(@PathVariable String id) {
    return ResponseEntity.of(catalogue.view(id));
  }

  @PutMapping("/{id}")
  ResponseEntity<?> update(@PathVariable String id, @RequestBody Update update) {
    if (id.length() > MAX_NAME_LENGTH) {
      return badRequest("id must have at most " + MAX_NAME_LENGTH + " characters");
    }
    if (update.name() == null
        || update.name().isBlank()
        || update.name().length() > MAX_NAME_LENGTH) {
      return badRequest("name must have 1 to " + MAX_NAME_LENGTH + " characters");
    }
    if (update.priceCents() == null || update.priceCents() < 0) {
      return badRequest("priceCents is " + update.priceCents() + ", but it must be at least 0");
    }
    return ResponseEntity.ok(products.save(new Product(id, update.name(), update.priceCents())));
  }

  @DeleteMapping("/{id}")
  ResponseEntity<Void> delete(@PathVariable String id) {
    return ResponseEntity.status(
            id.length() <= MAX_NAME_LENGTH && products.delete(id)
                ? HttpStatus.NO_CONTENT
                : HttpStatus.NOT_FOUND)
        .build();
  }

  /** Reads every product once through the caches, as a batch job would: a scan. */
  @GetMapping("/export")
  List<Product> export() {
    return repository.ids().stream().map(catalogue::view).flatMap(Optional::stream).toList();
  }

  static ResponseEntity<ProblemDetail> badRequest(String detail) {
    return ResponseEntity.of(ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST, detail))
        .build();
  }
}
