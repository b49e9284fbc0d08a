package dev.twoq.sample;

import java.util.List;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Baskets over HTTP. */
@RestController
class BasketController {
  private static final int MAX_PRODUCTS = 100;

  private final BasketService baskets;

  BasketController(BasketService baskets) {
    this.baskets = baskets;
  }

  @GetMapping("/baskets")
  ResponseEntity<?> price(@RequestParam List<String> ids) {
    if (ids.size() > MAX_PRODUCTS || !ids.stream().allMatch(id -> id.matches("[\\w-]{1,200}"))) {
      return ProductController.badRequest(
          "ids must have at most "
              + MAX_PRODUCTS
              + " ids, each of 1 to 200 letters, digits or dashes");
    }
    return ResponseEntity.ok(baskets.price(List.copyOf(ids)));
  }
}
