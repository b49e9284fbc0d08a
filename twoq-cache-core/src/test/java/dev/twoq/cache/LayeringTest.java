package dev.twoq.cache;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.twoq.cache.internal.concurrent.Mutex;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

  /** Each package, and the only ones of {@code internal} that it may use. */
  @ParameterizedTest
  @CsvSource({
    "engine,     map loading store seam",
    "map,        loading store",
    "loading,    store claims seam concurrent",
    "advisor,    store traffic expiry policy concurrent",
    "budget,     store traffic sizing policy concurrent",
    "store,      claims traffic tags expiry table policy sizing concurrent seam",
    "claims,     table concurrent",
    "traffic,    expiry table policy",
    "tags,       table sizing seam",
    "expiry,     table concurrent",
    "table,      policy concurrent",
    "policy,     ''",
    "sizing,     seam",
    "seam,       ''",
    "concurrent, ''"
  })
  void dependenciesRunOneWay(String part, String allowed) {
    String[] packages =
        Stream.of((part + " " + allowed).strip().split(" "))
            .map(name -> "..internal." + name)
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage(packages[0])
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.twoq..internal..").and(resideOutsideOfPackages(packages)))
        .check(CORE);
  }

  @Test
  void noPackageIsInACycle() {
    slices().matching("dev.twoq.cache.internal.(*)").should().beFreeOfCycles().check(CORE);
  }

  @Test
  void policiesKnowNothingOfThreads() {
    noClasses()
        .that()
        .resideInAPackage("..policy")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.util.concurrent..")
        .check(CORE);
  }

  /** The advisor and a budget have locks of their own. */
  @Test
  void onlyTheStoreTakesTheLock() {
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.(Store|Advisor|Budget|Mutex)")
        .should()
        .callMethodWhere(
            target(owner(name(Mutex.class.getName()))).and(target(nameMatching("call.*|tryRun"))))
        .check(CORE);
  }

  @Test
  void everyClassWithAnInitialiserIsPreloaded() throws Exception {
    Field field =
        Class.forName("dev.twoq.cache.internal.engine.Preloading").getDeclaredField("CLASSES");
    field.setAccessible(true);
    List<String> preloaded =
        ((List<?>) field.get(null))
            .stream().map(String::valueOf).filter(name -> name.contains(".internal.")).toList();
    assertThat(
            CORE.stream()
                .filter(type -> type.getStaticInitializer().isPresent())
                .map(JavaClass::getName)
                .filter(name -> name.matches(".*\\.internal\\.(?!engine).*")))
        .containsExactlyInAnyOrderElementsOf(preloaded);
  }

  @Test
  void theModuleExportsOnlyTheApiAndTheSeam() throws Exception {
    Path classes =
        Path.of(TwoQCache.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    ModuleDescriptor module =
        ModuleFinder.of(classes).find("dev.twoq.cache").orElseThrow().descriptor();
    assertThat(module.exports().stream().map(export -> export.source() + export.targets()))
        .containsExactlyInAnyOrder(
            "dev.twoq.cache[]", "dev.twoq.cache.internal.seam[dev.twoq.spring]");
  }

  @Test
  void onlyWhatBuildsReachesInside() {
    noClasses()
        .that()
        .resideInAPackage("dev.twoq.cache")
        .and()
        .haveNameNotMatching(".*\\.(TwoQCacheBuilder|MemoryBudget)")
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
