package dev.twoq.spring;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final JavaClasses STARTER =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.twoq.spring");

  @Test
  void optionalLibrariesStayInTheirPackages() {
    noClasses()
        .that()
        .doNotHaveSimpleName("OwnLettuce")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.lettuce..")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..cluster", "..autoconfigure")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework.data..", "..internal.cluster")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..actuator", "..autoconfigure")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.micrometer..", "..actuate..", "..internal.actuator")
        .check(STARTER);
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.fasterxml..", "tools.jackson..", "jakarta.servlet..")
        .check(STARTER);
  }

  @Test
  void theAdapterKnowsNothingOfBoot() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..autoconfigure", "..settings", "..actuator", "..cluster")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework.boot..", "..settings")
        .check(STARTER);
  }

  @Test
  void theSeamIsTheOnlyWayIntoTheCore() {
    noClasses()
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.twoq.cache.internal..").and(resideOutsideOfPackage("..seam")))
        .check(STARTER);
  }
}
