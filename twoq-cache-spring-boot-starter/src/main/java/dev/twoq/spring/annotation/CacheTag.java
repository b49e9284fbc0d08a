package dev.twoq.spring.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.aot.hint.annotation.Reflective;

/**
 * Tags the entries that a {@code @Cacheable}, {@code @CachePut} or {@link CacheableEach} on the
 * same method stores, so that {@link CacheEvictTag} can remove them. An entry has the tags of its
 * last write.
 *
 * <pre>
 * &#64;Cacheable("orders")
 * &#64;CacheTag("'user:' + #result.userId")
 * Order find(long id);
 * </pre>
 *
 * <p>An entry also inherits the tags of the cached calls that its method makes.
 *
 * <p>An entry may have 256 tags of 1 to 256 characters. With more it is not stored, and the {@code
 * CacheErrorHandler} is told.
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
public @interface CacheTag {
  /**
   * Expressions on the arguments and {@code #result}; beside {@link CacheableEach}, on {@code
   * #each} and its one value. Each gives text, a number, an enum, a UUID or a boolean; a collection
   * or array of those; or null for none. One that cannot be read from a null result gives none.
   */
  String[] value();
}
