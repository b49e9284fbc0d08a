package dev.twoq.spring;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.util.List;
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
        .haveNameNotMatching(".*\\.(OwnLettuce|LettuceSingleServer)")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.lettuce..")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..cluster.redis..", "..autoconfigure", "..startup", "..aot")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework.data..", "redis.clients..", "..cluster.redis..")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..cluster.postgres", "..autoconfigure", "..startup", "..aot")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.postgresql..", "com.zaxxer..", "..cluster.postgres")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..internal.jcache", "..autoconfigure", "..startup", "..aot")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("javax.cache..", "dev.twoq.jcache..", "..internal.jcache")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..internal.hibernate", "..autoconfigure", "..startup", "..aot")
        .and()
        .haveNameNotMatching(".*\\.(LazyLoading|JpaSession|HibernateSessions).*")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.hibernate..", "org.springframework.orm..", "..internal.hibernate")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..actuator", "..autoconfigure", "..startup", "..aot")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.micrometer.core..", "..actuate..", "..internal.actuator")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackages("..actuator", "..autoconfigure", "..startup", "..aot")
        .and()
        .haveNameNotMatching(".*\\.tracing\\.(MicrometerObserver|RegisteredThreadLocals).*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.micrometer..")
        .check(STARTER);
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.(TestSlices|TestCachesCustomizer|ResetListener).*")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework.test..")
        .check(STARTER);
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.twoq.spring.test")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.twoq.spring.test")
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
        .resideOutsideOfPackages(
            "..autoconfigure",
            "..startup",
            "..aot",
            "..settings",
            "..properties",
            "..actuator",
            "..change",
            "..cluster..",
            "dev.twoq.spring.test")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework.boot..", "..settings", "..properties")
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

  /** Each package, from the top down, may use only those that come after it. */
  private static final List<String> ORDER =
      List.of(
          "startup",
          "aot",
          "actuator",
          "change",
          "hibernate",
          "jcache",
          "cluster.postgres",
          "cluster.redis",
          "cluster.secondlevel",
          "cluster.invalidation",
          "tables",
          "aop",
          "checks",
          "call",
          "verification",
          "invocation",
          "settings",
          "properties",
          "plan",
          "managers",
          "registry",
          "cache",
          "result",
          "load",
          "store",
          "remote",
          "tags",
          "transaction",
          "verify",
          "copy",
          "findings",
          "content",
          "expression",
          "tracing",
          "keys",
          "support");

  @Test
  void packagesUseOnlyThoseBelowThem() {
    slices().matching("dev.twoq.(**)").should().beFreeOfCycles().check(STARTER);
    for (int i = 1; i < ORDER.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(internal(ORDER.get(i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              ORDER.subList(0, i).stream().map(LayeringTest::internal).toArray(String[]::new))
          .check(STARTER);
    }
  }

  private static String internal(String name) {
    return "dev.twoq.spring.internal." + name + "..";
  }

  @Test
  void classesHaveNoCycles() {
    SliceAssignment byFile =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            return SliceIdentifier.of(type.getName().replaceFirst("\\$.*", ""));
          }

          @Override
          public String getDescription() {
            return "top-level classes";
          }
        };
    slices().assignedFrom(byFile).should().beFreeOfCycles().check(STARTER);
  }
}
