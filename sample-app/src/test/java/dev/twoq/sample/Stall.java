package dev.twoq.sample;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;

/** Holds up every request from the first POST on, until it is closed. */
@Component
@Profile("stall")
class Stall extends OncePerRequestFilter implements AutoCloseable {
  final AtomicInteger posts = new AtomicInteger();
  private final CompletableFuture<Boolean> over = new CompletableFuture<>();

  @Override
  protected void doFilterInternal(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (posts.addAndGet(request.getMethod().equals("POST") ? 1 : 0) > 0) {
      over.join();
    }
    chain.doFilter(request, response);
  }

  @Override
  public void close() {
    over.complete(true);
  }
}
