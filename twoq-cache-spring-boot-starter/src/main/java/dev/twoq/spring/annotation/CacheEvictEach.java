package dev.twoq.spring.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.aot.hint.annotation.Reflective;
import org.springframework.core.annotation.AliasFor;

/**
 * Evicts one entry for each element of a collection, as {@code @CacheEvict} does for a single key.
 *
 * <pre>
 * &#64;CacheEvictEach(cacheNames = "products", key = "#each.id")
 * void saveAll(Collection&lt;Product&gt; products);
 * </pre>
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
@Repeatable(CacheEvictEach.List.class)
public @interface CacheEvictEach {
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

  /** Whether to evict the entry of {@code #each}. */
  String condition() default "";

  /** The name of the {@code KeyGenerator} bean, in place of a {@link #key}. */
  String keyGenerator() default "";

  /** The name of the {@code CacheManager} bean. */
  String cacheManager() default "";

  /** The name of the {@code CacheResolver} bean, in place of a {@link #cacheManager}. */
  String cacheResolver() default "";

  /**
   * Whether to evict before the method runs, at once and even if it fails. By default it is after
   * its success.
   */
  boolean beforeInvocation() default false;

  /** Holds the annotations when a method has several. */
  @Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
  @Retention(RetentionPolicy.RUNTIME)
  @Documented
  @Reflective
  @interface List {
    /** The annotations. */
    CacheEvictEach[] value();
  }
}
