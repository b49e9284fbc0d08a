package dev.twoq.spring.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a Spring test real caches with the application's settings. Put it beside
 * {@code @SpringBootTest}, a slice such as {@code @DataJpaTest}, or {@code @SpringJUnitConfig}.
 *
 * <ul>
 *   <li>The caches and their statistics are empty before each test and its set-up methods.
 *   <li>Their time stands still until the test advances the {@link TestTicker} bean.
 *   <li>A background refresh runs on its caller's thread, before that caller gets the old value.
 *   <li>They join no cluster, unless {@link #clustered} is set.
 * </ul>
 *
 * <p>Subclasses and nested test classes inherit it.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface AutoConfigureTwoQCache {
  /**
   * Whether {@code twoq.cluster.mode} applies. Emptying the caches then also reaches Redis and the
   * other instances, so use a server that belongs to the tests.
   */
  boolean clustered() default false;
}
