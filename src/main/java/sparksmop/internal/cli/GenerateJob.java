package sparksmop.internal.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.generate.Cohort;
import sparksmop.internal.generate.LibsvmWriter;
import sparksmop.internal.generate.Problem;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.Draft;

@Command(
    name = "generate",
    description =
        "Writes a seeded problem as data.svm or data.bed, with its sparse truth in truth.csv.",
    footer = "%nExample:%n  ./submit.sh generate --kind text --columns 1000000 --output words")
final class GenerateJob implements Cli.Job {
  private static final double DEFAULT_CORRELATION = 0.5;

  /** The default is one entry in so many cells. */
  private static final int DEFAULT_SPARSITY = 200;

  enum Kind {
    DENSE,
    TEXT,
    GENOTYPES
  }

  @Option(
      names = "--kind",
      paramLabel = "NAME",
      description =
          "dense (default): correlated normal columns. text: log counts of Zipf words. genotypes: a PLINK file set of linked variants.")
  private Kind kind = Kind.DENSE;

  @Option(names = "--rows", paramLabel = "M", description = "Default: 200.")
  private int rows = 200;

  @Option(names = "--columns", paramLabel = "N", description = "Default: 10000.")
  private int columns = 10_000;

  @Option(
      names = "--entries",
      paramLabel = "E",
      description = "For text: about how many non-zeros A has. Default: 0.5%% of its cells.")
  private @Nullable Long entries;

  @Option(
      names = "--correlation",
      paramLabel = "C",
      description = "For dense: that of neighbouring columns. Default: 0.5.")
  private @Nullable Double correlation;

  @Option(
      names = "--non-zeros",
      paramLabel = "K",
      description = "How many coefficients the truth has. Default: 10.")
  private int nonZeros = 10;

  @Option(
      names = "--noise-sd",
      paramLabel = "S",
      description = "The standard deviation of the noise in b. Default: 0.1.")
  private double noiseSd = 0.1;

  @Option(names = "--seed", paramLabel = "S", description = "Default: 0.")
  private long seed;

  @Mixin private OutputFlags output = new OutputFlags();
  @Spec private @Nullable CommandSpec command;

  @Override
  public ExitStatus run(Session session, Console console) throws IOException {
    Flags flags = new Flags(Objects.requireNonNull(command));
    flags.onlyWith(kind == Kind.TEXT, "--kind text", "--entries");
    flags.onlyWith(kind == Kind.DENSE, "--kind dense", "--correlation");
    if (!flags.given("--non-zeros")) {
      nonZeros = Math.min(nonZeros, columns);
    }
    Contents contents = kind == Kind.GENOTYPES ? cohort() : problem();
    Destination destination = output.prepare(session, "generate");
    destination.commit(
        draft -> {
          draft.summarise(Map.of("noiseSd", noiseSd));
          contents.write(draft);
          draft.summarise(Map.of("settings", flags.values()));
        });
    console.result(
        "generated %,d rows x %,d columns, with %,d true coefficients and noise sd %s",
        rows, columns, nonZeros, noiseSd);
    console.result("written to %s", destination.place());
    return ExitStatus.SUCCESS;
  }

  private Contents cohort() {
    Cohort cohort = new Cohort(rows, columns, nonZeros, noiseSd, seed);
    return draft -> {
      draft.file("data.bed", cohort::writeBed);
      draft.file("data.bim", cohort::writeBim);
      draft.file("data.fam", cohort::writeFam);
      writeTruth(draft, cohort.truth(), Cohort::name);
    };
  }

  private Contents problem() {
    Problem problem;
    if (kind == Kind.DENSE) {
      correlation = Objects.requireNonNullElse(correlation, DEFAULT_CORRELATION);
      problem = Problem.dense(rows, columns, correlation, nonZeros, noiseSd, seed);
    } else {
      entries =
          Objects.requireNonNullElse(
              entries, Math.max(1, (long) rows * columns / DEFAULT_SPARSITY));
      problem = Problem.text(rows, columns, entries, nonZeros, noiseSd, seed);
    }
    return draft -> {
      draft.file(
          "data.svm", out -> draft.summarise(Map.of("entries", LibsvmWriter.write(problem, out))));
      writeTruth(draft, problem.truth(), column -> Integer.toString(column + 1));
    };
  }

  private static void writeTruth(Draft draft, LinearModel truth, IntFunction<String> name)
      throws IOException {
    Terms names =
        Terms.of(
            Terms.Shape.of(truth),
            Arrays.stream(truth.indices()),
            used -> Arrays.stream(used).mapToObj(name).toList());
    ResultFiles.coefficients(draft, "truth.csv", truth, names);
  }

  /** Writes a problem whose options have been checked. */
  private interface Contents {
    void write(Draft draft) throws IOException;
  }
}
