package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.support.NullValue;

/** Each runs with Spring's interceptor, and then with ours. */
class PlainMissTest {
  static class Reports {
    @Cacheable(cacheNames = "c", unless = "#p0 == 'me'")
    public String of(String user) {
      return "report of " + user;
    }

    @Cacheable("c")
    public Object marker(int id) {
      return NullValue.INSTANCE;
    }
  }

  /** What {@code ProceedingJoinPoint.proceed(args)} does. */
  private static Advisor replacingTheArgumentWith(String user) {
    return new DefaultPointcutAdvisor(
        (MethodInterceptor)
            call -> {
              ProxyMethodInvocation own = (ProxyMethodInvocation) call;
              own.setArguments(user);
              return own.invocableClone(user).proceed();
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void unlessSeesTheCallersArguments(boolean ours) {
    Contexts.with("twoq.interceptor.enabled=" + ours)
        .withBean(Reports.class)
        .run(
            context -> {
              Reports reports = context.getBean(Reports.class);
              ((Advised) reports).addAdvisor(replacingTheArgumentWith("ann"));
              assertThat(reports.of("me")).isEqualTo("report of ann");
              assertThat(Contexts.core(context, "c").keys()).isEmpty();
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theMarkerForNullIsStoredAsNull(boolean ours) {
    Contexts.with("twoq.interceptor.enabled=" + ours)
        .withBean(Reports.class)
        .run(
            context -> {
              context.getBean(Reports.class).marker(1);
              assertThat(context.getBean(Reports.class).marker(1)).isNull();
            });
  }
}
