package dev.twoq.cache;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.twoq");

  @Test
  void theCoreNeedsOnlyTheJdkAndJSpecify() {
    classes()
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("dev.twoq.cache..", "java..", "org.jspecify..")
        .check(CORE);
  }

  @Test
  void policiesKnowNothingOfTheEngineOrOfThreads() {
    noClasses()
        .that()
        .resideInAPackage("..policy")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..engine", "..advisor", "java.util.concurrent..")
        .check(CORE);
  }

  @Test
  void onlyTheBuilderReachesInside() {
    noClasses()
        .that()
        .resideInAPackage("dev.twoq.cache")
        .and()
        .doNotHaveSimpleName("TwoQCacheBuilder")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..internal..")
        .check(CORE);
  }

  @Test
  void noMethodHoldsAMonitor() {
    noMethods().should().haveModifier(JavaModifier.SYNCHRONIZED).check(CORE);
  }
}
