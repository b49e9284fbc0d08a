package dev.twoq.spring.test;

import org.springframework.context.ApplicationContext;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.support.AbstractTestExecutionListener;

/** Empties the caches before each test that has {@link AutoConfigureTwoQCache}. */
final class ResetListener extends AbstractTestExecutionListener {
  /** After a dirty context is replaced, and before the test's transaction and its SQL scripts. */
  @Override
  public int getOrder() {
    return 3500;
  }

  /** The instance that encloses a nested test may have another context, and hears only this. */
  @Override
  public void prepareTestInstance(TestContext test) {
    reset(test);
  }

  @Override
  public void beforeTestMethod(TestContext test) {
    reset(test);
  }

  private static void reset(TestContext test) {
    if (!TestContextAnnotationUtils.hasAnnotation(
        test.getTestClass(), AutoConfigureTwoQCache.class)) {
      return;
    }
    for (ApplicationContext context = test.getApplicationContext();
        context != null;
        context = context.getParent()) {
      if (context.containsLocalBean(TestCaches.BEAN)) {
        context.getBean(TestCaches.BEAN, TestCaches.class).reset();
      }
    }
  }
}
