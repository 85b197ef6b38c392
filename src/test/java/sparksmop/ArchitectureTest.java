package sparksmop;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> location.contains("/classes/"))
          .importPackages("sparksmop");

  /** A package may use those after it, never one before it. */
  private static final List<String> LAYERS =
      List.of(
          "bridge", "cli", "ml", "stage", "run", "store", "report", "io", "spark", "options",
          "phrase", "cell", "fit", "solver", "model", "loss", "penalty", "matrix", "linalg");

  @Test
  void theMathematicsImportsNoSpark() {
    noClasses()
        .that()
        .resideInAnyPackage(
            internal(
                List.of("solver", "loss", "penalty", "linalg", "simd", "fit", "matrix", "model")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..")
        .check(PRODUCT);
  }

  /**
   * Python starts the worker with our jar alone. It never reaches the few classes that need more.
   */
  @Test
  void whatFitsArraysUsesOnlyTheLibrariesInOurJar() {
    List<String> used = new ArrayList<>(LAYERS.subList(LAYERS.indexOf("options"), LAYERS.size()));
    used.addAll(List.of("bridge", "stage", "run", "store", "report", "simd"));
    classes()
        .that()
        .resideInAnyPackage(internal(used))
        .and()
        .haveNameNotMatching(".*[.](LocalRows|HadoopPath|ResultTable|ResultRows)([$].*)?")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "java..",
            "jdk..",
            "sparksmop..",
            "org.jspecify..",
            "de.siegmar.fastcsv..",
            "com.fasterxml.jackson..",
            "org.apache.commons.(lang3|math3|text)..")
        .check(PRODUCT);
  }

  @Test
  void packagesDependOneWay() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(internal(LAYERS.subList(layer, LAYERS.size())))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(internal(LAYERS.subList(0, layer)))
          .check(PRODUCT);
    }
  }

  @Test
  void packagesAreSmallAndSayTheirJobAndNoTwoFilesShareAName() throws IOException {
    try (Stream<Path> tree = Files.walk(Path.of("src/main/java"))) {
      Set<Path> names = new HashSet<>();
      tree.filter(Files::isRegularFile)
          .collect(Collectors.groupingBy(Path::getParent))
          .forEach(
              (folder, files) -> {
                Path info = folder.resolve("package-info.java");
                assertTrue(files.size() <= 20, folder + " has " + files.size() + " files");
                assertTrue(files.contains(info), folder + " has no package-info");
                files.forEach(
                    file ->
                        assertTrue(
                            file.equals(info) || names.add(file.getFileName()),
                            file + " has a namesake"));
              });
    }
  }

  private static String[] internal(List<String> names) {
    return names.stream().map(name -> "sparksmop.internal." + name + "..").toArray(String[]::new);
  }
}
