package dev.twoq.spring.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.aot.hint.annotation.Reflective;

/**
 * Removes the entries that have a {@linkplain CacheTag tag} from every cache, in a cluster on every
 * instance. If a load is under way and its result has the tag, the result is not stored.
 *
 * <pre>
 * &#64;CacheEvictTag("'user:' + #userId")
 * void renameUser(long userId, String name);
 * </pre>
 */
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Reflective
public @interface CacheEvictTag {
  /**
   * Expressions as for {@link CacheTag#value}. They can read {@code #result} unless {@link
   * #beforeInvocation} is set. One that reads {@code #each} is evaluated for every element of the
   * method's one collection.
   */
  String[] value();

  /**
   * Whether to evict before the method runs, at once and even if it fails. By default it is after
   * its success.
   */
  boolean beforeInvocation() default false;
}
