package guard;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.ClassFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiParameter;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Lists what a module's public API has changed that breaks a binary or a source. */
public final class ApiCheck {
  private final Build release;
  private final Build tree;
  private final String module;
  private final List<String> faults = new ArrayList<>();

  private ApiCheck(Build release, Build tree, String module) {
    this.release = release;
    this.tree = tree;
    this.module = module;
  }

  /** Takes the folders of the release's build and the tree's. */
  public static void main(String[] folders) throws IOException {
    boolean broken = false;
    for (String module : List.of("twoq-cache-core", "twoq-cache-spring-boot-starter")) {
      ApiCheck check = new ApiCheck(Build.in(folders[0]), Build.in(folders[1]), module);
      int types = check.compareTypes();
      check.compareModules();
      System.out.printf(
          "%s: %d public types, %d incompatible changes%n", module, types, check.faults.size());
      check.faults.forEach(fault -> System.out.println("  " + fault));
      broken |= !check.faults.isEmpty();
    }
    System.exit(broken ? 1 : 0);
  }

  private int compareTypes() throws IOException {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(release.classPath());
    options.setNewClassPath(tree.classPath());
    // Internal classes may extend those of optional libraries, which are not on the class path.
    options
        .getFilters()
        .getExcludes()
        .add((ClassFilter) type -> Allowances.isInternal(type.getName()));
    List<JApiClass> released =
        new JarArchiveComparator(options)
                .compare(
                    new JApiCmpArchive(release.jar(module).toFile(), "release"),
                    new JApiCmpArchive(tree.jar(module).toFile(), "tree"))
                .stream()
                .filter(type -> type.getChangeStatus() != JApiChangeStatus.NEW)
                .toList();
    if (released.isEmpty()) {
      throw new IllegalStateException("No public type in " + release.jar(module));
    }
    for (JApiClass type : released) {
      compare(type);
    }
    return released.size();
  }

  private void compare(JApiClass type) throws IOException {
    Allowances allowed = new Allowances(type, release.sources(module));
    String name = type.getFullyQualifiedName();
    report(name, type, allowed);
    report(
        name + " extends " + type.getSuperclass().getSuperclassOld(),
        type.getSuperclass(),
        allowed);
    type.getInterfaces()
        .forEach(
            each -> report(name + " implements " + each.getFullyQualifiedName(), each, allowed));
    type.getFields().forEach(each -> report(name + "." + each.getName(), each, allowed));
    List<JApiBehavior> behaviours = new ArrayList<>(type.getConstructors());
    behaviours.addAll(type.getMethods());
    for (JApiBehavior each : behaviours) {
      String signature =
          each.getParameters().stream()
              .map(JApiParameter::getType)
              .collect(Collectors.joining(", ", name + "." + each.getName() + "(", ")"));
      report(signature, each, allowed);
      each.getParameters().forEach(parameter -> report(signature, parameter, allowed));
    }
    type.getMethods()
        .forEach(each -> report(name + "." + each.getName(), each.getReturnType(), allowed));
  }

  private void report(String name, JApiCompatibility element, Allowances allowed) {
    for (JApiCompatibilityChange change : element.getCompatibilityChanges()) {
      if (!(change.isBinaryCompatible() && change.isSourceCompatible())
          && !allowed.covers(change.getType())) {
        String broken = change.isBinaryCompatible() ? "sources" : "binaries";
        faults.add(name + ": " + change.getType() + " breaks " + broken);
      }
    }
  }

  /** A program on the module path needs the name and the exports, which japicmp does not read. */
  private void compareModules() {
    ModuleDescriptor before = descriptor(release.jar(module));
    ModuleDescriptor after = descriptor(tree.jar(module));
    if (!before.name().equals(after.name())) {
      faults.add("module " + before.name() + " is now called " + after.name());
    }
    exports(before).stream()
        .filter(name -> !Allowances.isInternal(name) && !exports(after).contains(name))
        .forEach(name -> faults.add("module " + before.name() + " no longer exports " + name));
  }

  private static ModuleDescriptor descriptor(Path jar) {
    return ModuleFinder.of(jar).findAll().iterator().next().descriptor();
  }

  private static List<String> exports(ModuleDescriptor module) {
    return module.isAutomatic()
        ? List.copyOf(module.packages())
        : module.exports().stream()
            .filter(export -> !export.isQualified())
            .map(ModuleDescriptor.Exports::source)
            .toList();
  }
}
