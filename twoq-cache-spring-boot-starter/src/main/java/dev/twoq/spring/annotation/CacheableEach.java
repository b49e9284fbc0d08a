package dev.twoq.spring.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.aot.hint.annotation.Reflective;
import org.springframework.core.annotation.AliasFor;

/**
 * Caches the result of a method that takes a collection, with one entry for each element. The
 * method is called with the elements that are missing, or not at all. A {@code @Cacheable} method
 * for a single key uses the same entries.
 *
 * <pre>
 * &#64;CacheableEach("products")
 * Map&lt;Long, Product&gt; findAll(Collection&lt;Long&gt; ids);
 *
 * &#64;CacheableEach(cacheNames = "products", resultKey = "#result.id")
 * List&lt;Product&gt; findAllById(Iterable&lt;Long&gt; ids);
 * </pre>
 *
 * <p>The method returns a {@code Map} by element, or a {@code List}, {@code Set}, {@code
 * Collection} or {@code Iterable}; or a {@code CompletableFuture} or {@code Mono} of one. The
 * caller gets the values in the order asked, each once, and no nulls.
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
public @interface CacheableEach {
  /** The same as {@link #cacheNames}. */
  @AliasFor("cacheNames")
  String[] value() default {};

  /** The caches. The default is those of the class's {@code @CacheConfig}. */
  @AliasFor("value")
  String[] cacheNames() default {};

  /**
   * The argument that has the elements, as in {@code "#ids"}. It is needed only if several are
   * collections.
   */
  String elements() default "";

  /**
   * An element's key in the cache, from {@code #each} and the other arguments. The default is the
   * key that Spring would make if the method took that one element instead of the collection.
   */
  String key() default "";

  /**
   * Whether to use the cache for {@code #each}. Any other element is passed to the method on every
   * call.
   */
  String condition() default "";

  /** The name of the {@code KeyGenerator} bean, in place of a {@link #key}. */
  String keyGenerator() default "";

  /** The name of the {@code CacheManager} bean. */
  String cacheManager() default "";

  /** The name of the {@code CacheResolver} bean, in place of a {@link #cacheManager}. */
  String cacheResolver() default "";

  /**
   * An expression that gives the element which a returned value belongs to, as in {@code
   * "#result.id"}. {@code #result} is that one value. It is needed unless the method returns a map.
   */
  String resultKey() default "";

  /**
   * An expression that keeps a value out of the cache when it is true. {@code #each} is the
   * element, and {@code #result} is its value.
   */
  String unless() default "";

  /**
   * Whether to cache null for an element that the method leaves out, so that it is not asked for
   * again.
   */
  boolean cacheAbsent() default false;

  /**
   * Whether concurrent misses of a key share one load. The cache's {@code sync} setting has the
   * same effect.
   */
  boolean sync() default false;
}
