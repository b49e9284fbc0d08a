package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.resource;

import com.github.benmanes.caffeine.cache.CaffeineSpec;
import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import java.lang.reflect.Modifier;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.aot.generate.ClassNameGenerator;
import org.springframework.aot.generate.DefaultGenerationContext;
import org.springframework.aot.generate.InMemoryGeneratedFiles;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.aot.ApplicationContextAotGenerator;
import org.springframework.javapoet.ClassName;
import org.springframework.util.ReflectionUtils;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.UnifiedJedis;

/** The hints that AOT processing gives a native image, and properties that come too late for it. */
@ExtendWith(OutputCaptureExtension.class)
class AheadOfTimeTest {
  private static final RuntimeHints hints = new RuntimeHints();

  record Tenant(String name) {}

  record Query(Tenant tenant, long id) {}

  record Saved(long id) {}

  record Value(String text) {}

  interface Finder {
    @Cacheable("a")
    Value find(List<Query> queries);
  }

  @EnableCaching
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
  static class Application {}

  static class Service implements Finder {
    @Override
    public Value find(List<Query> queries) {
      return new Value("");
    }

    @CachePut(cacheNames = "a", key = "#result")
    public Saved save() {
      return new Saved(1);
    }
  }

  @BeforeAll
  static void process() {
    try (var context = new AnnotationConfigApplicationContext()) {
      context.register(Application.class, Service.class);
      new ApplicationContextAotGenerator()
          .processAheadOfTime(
              context,
              new DefaultGenerationContext(
                  new ClassNameGenerator(ClassName.get(Application.class)),
                  new InMemoryGeneratedFiles(),
                  hints));
    }
  }

  @Test
  void everyFieldThatTheCoreHasAHandleForIsHinted() {
    List<JavaClass> owners =
        new ClassFileImporter()
                .importPackages("dev.twoq.cache")
                .get("dev.twoq.cache.internal.concurrent.Handles")
                .getMethodCallsToSelf()
                .stream()
                .map(JavaCall::getOriginOwner)
                .toList();
    assertThat(owners).isNotEmpty();
    for (JavaClass owner : owners) {
      ReflectionUtils.doWithFields(
          owner.reflect(),
          field -> assertThat(reflection().onField(field)).as(field.toString()).accepts(hints),
          field -> !Modifier.isStatic(field.getModifiers()));
    }
  }

  @Test
  void theFieldsThatLeadToJedissPoolAreHinted() {
    assertThat(reflection().onField(Jedis.class, "dataSource")).accepts(hints);
    assertThat(reflection().onField(UnifiedJedis.class, "provider")).accepts(hints);
    assertThat(reflection().onField(Connection.class, "memberOf")).accepts(hints);
  }

  @Test
  void theTypesOfKeysAreHintedAndThoseOfValuesAreNot() {
    for (Class<?> key : List.of(Query.class, Tenant.class, Saved.class)) {
      assertThat(reflection().onField(key.getDeclaredFields()[0])).accepts(hints);
      assertThat(reflection().onConstructor(key.getDeclaredConstructors()[0]).invoke())
          .accepts(hints);
      assertThat(reflection().onMethod(key, "equals")).accepts(hints);
      assertThat(resource().forResource(key.getName().replace('.', '/') + ".class")).accepts(hints);
    }
    assertThat(reflection().onField(Value.class, "text")).rejects(hints);
    assertThat(reflection().onField(SimpleKey.class, "params")).accepts(hints);
    assertThat(reflection().onMethod(CaffeineSpec.class, "toParsableString").invoke())
        .accepts(hints);
  }

  /** As under AOT, the property comes after the conditions have chosen the beans. */
  private static ApplicationContextRunner withLate(String property) {
    return Contexts.with()
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    beans ->
                        context
                            .getEnvironment()
                            .getPropertySources()
                            .addFirst(Contexts.source(property))));
  }

  @Test
  void aLateClusterModeIsRefusedAndALateChoiceOfProviderIsNamed(CapturedOutput output) {
    withLate("twoq.cluster.mode=invalidate")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContainingAll(
                        "twoq.cluster.mode is 'invalidate'", "fixed at build time"));
    withLate("twoq.enabled=false").run(context -> assertThat(context).hasNotFailed());
    assertThat(output).contains("Ignored: that twoq.enabled is false (AOT fixes the provider");
  }
}
