package sparksmop;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> location.contains("/classes/"))
          .importPackages("sparksmop");

  /** A package may use those after it, never one before it. */
  private static final List<String> LAYERS =
      List.of(
          "cli", "store", "report", "io", "spark", "options", "fit", "solver", "loss", "penalty",
          "model", "matrix", "linalg");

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

  private static String[] internal(List<String> names) {
    return names.stream().map(name -> "sparksmop.internal." + name + "..").toArray(String[]::new);
  }
}
