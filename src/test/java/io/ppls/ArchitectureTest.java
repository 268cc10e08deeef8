package io.ppls;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.ppls.avro.BasisType;
import io.ppls.avro.FitResult;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

  /** A package may use only those before it. The empty name is the Java API. */
  private static final List<String> ORDER =
      List.of(
          ".error",
          ".pool",
          ".linalg",
          ".data",
          ".penalty",
          ".preprocessing",
          ".design",
          ".kernel",
          ".model",
          ".solver",
          ".engine",
          ".selection",
          ".diagnostics",
          ".learner",
          ".transfer",
          ".auto",
          ".table",
          ".table.cells",
          ".table.layout",
          ".table.spectra",
          ".table.matlab",
          ".table.parquet",
          ".table.stack",
          ".table.join",
          ".table.file",
          ".format",
          ".avro",
          ".spec",
          ".source",
          ".prediction",
          ".result",
          ".evaluation",
          ".assay",
          ".records",
          ".onnx",
          ".job",
          ".wire",
          ".cluster",
          ".client",
          "",
          ".worker.scheduling",
          ".worker.handover",
          ".worker",
          ".broker",
          ".report",
          ".cli");

  @Test
  void arrowsPointOneWay() {
    assertThat(CLASSES)
        .allSatisfy(
            type ->
                assertThat(ORDER).contains(type.getPackageName().substring("io.ppls".length())));
    for (int i = 0; i < ORDER.size() - 1; i++) {
      String[] later =
          ORDER.subList(i + 1, ORDER.size()).stream().map("io.ppls"::concat).toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage("io.ppls" + ORDER.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .allowEmptyShould(true)
          .check(CLASSES);
    }
  }

  @Test
  void numericsKnowNothingOfKafkaAvroOrFiles() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.ppls.pool",
            "io.ppls.linalg",
            "io.ppls.data",
            "io.ppls.penalty",
            "io.ppls.preprocessing",
            "io.ppls.design",
            "io.ppls.kernel",
            "io.ppls.model",
            "io.ppls.solver",
            "io.ppls.engine",
            "io.ppls.selection",
            "io.ppls.diagnostics",
            "io.ppls.learner",
            "io.ppls.transfer",
            "io.ppls.auto")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.kafka..", "org.apache.avro..", "java.nio.file..", "java.net..")
        .check(CLASSES);
  }

  @Test
  void onlyTheProgramUsesOptionalDependencies() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "io.ppls.worker", "io.ppls.broker", "io.ppls.report", "io.ppls.cli")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "kafka..", "io.micrometer..", "picocli..", "ch.qos..", "com.github.mustachejava..")
        .check(CLASSES);
  }

  /** A project that uses the API inherits neither library, and no command loads one unasked. */
  @Test
  void theAwsSdkAndParquetStayInOnePlaceEach() {
    noClasses()
        .that()
        .haveNameNotMatching(".*S3Connection.*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("software.amazon..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackage("io.ppls.table.parquet")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.parquet..")
        .check(CLASSES);
  }

  /**
   * Elsewhere the classes are out of reach, so this holds the spec's names for them, and kernels.
   */
  @Test
  void onlyTheDesignKnowsWhatKindABasisIs() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.ppls.design", "io.ppls.avro")
        .and()
        .haveNameNotMatching(".*BasisChoice.*")
        .and()
        .doNotHaveSimpleName("SpecFlags")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(BasisType.class)
        .check(CLASSES);
    assertThat(
            CLASSES.stream()
                .filter(type -> !type.getPackageName().matches("io.ppls.(design|kernel)"))
                .flatMap(type -> type.getInstanceofChecks().stream())
                .map(check -> check.getRawType().getPackageName()))
        .isNotEmpty()
        .doesNotContain("io.ppls.design", "io.ppls.kernel");
  }

  /** Whatever predicts, tests, corrects, exports or reports works on the model and the result. */
  @Test
  void theRecordOfAResultStaysAtTheEdge() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.ppls.prediction",
            "io.ppls.result",
            "io.ppls.evaluation",
            "io.ppls.onnx",
            "io.ppls.report")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(FitResult.class, io.ppls.avro.Model.class)
        .check(CLASSES);
  }

  @Test
  void staticsAreFinal() {
    fields().that().areStatic().should().beFinal().check(CLASSES);
  }
}
