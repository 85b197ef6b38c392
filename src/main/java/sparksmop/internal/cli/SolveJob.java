package sparksmop.internal.cli;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import sparksmop.internal.cli.InputLoader.LoadedInput;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.Resumption;

@Command(
    name = "solve",
    description = {
      "Finds the x of least penalty with ||Ax - b|| <= rho, and proves it.",
      "Give one of --rho, --rho-ratio, --noise-sd, --lambda and --sqrt-lasso."
    },
    footer = "%nExample:%n  ./submit.sh solve --input train.svm --rho-ratio 0.1 --output fit")
final class SolveJob extends FitJob {

  @Override
  Scope scope() {
    return Scope.TARGET;
  }

  @Override
  Map<String, String> fingerprint(Choices choices) {
    return Fingerprint.of(choices.target(), choices.settings());
  }

  @Override
  ExitStatus fit(
      RoundProgress round,
      LoadedInput data,
      List<FitResult> starts,
      Resumption resumption,
      ResultWriter writer)
      throws IOException {
    ColumnSource source = data.source();
    List<FitResult> from =
        resumption
            .begin(saved -> saved.resume(source.fingerprint(), source.inputColumns()))
            .orElse(starts);
    return writer.writeSolves(
        Fit.solve(
            data.regression(
                data.choices()
                    .settings()
                    .withWarmStarts(from)
                    .withProgress(writer.console()::progress)),
            data.choices().target(),
            writer::noteSeparation,
            iterates ->
                resumption.saveIfDue(files -> files.save(iterates.get(), source.fingerprint()))));
  }
}
