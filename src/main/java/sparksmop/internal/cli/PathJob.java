package sparksmop.internal.cli;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import sparksmop.PathSettings;
import sparksmop.internal.cli.InputLoader.LoadedInput;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.store.Checkpoints;
import sparksmop.internal.store.Resumption;

@Command(
    name = "path",
    description = {
      "Solves from the empty model down, and with --folds or --split chooses the point that",
      "predicts best. The data decides the points, unless you give --rhos, --rho-ratios, --points",
      "or --min-rho-ratio."
    },
    footer = "%nExample:%n  ./submit.sh path --input train.svm --folds 5 --output path")
final class PathJob extends FitJob {
  @Override
  Scope scope() {
    return Scope.PATH;
  }

  @Override
  Map<String, String> fingerprint(Choices choices) {
    choices
        .path()
        .l1Ratios()
        .forEach(ratio -> PenaltyType.withL1Ratio(choices.settings().penalty(), ratio));
    return Fingerprint.of(choices.path(), choices.settings());
  }

  @Override
  ExitStatus fit(
      RoundProgress round,
      LoadedInput data,
      List<FitResult> starts,
      Resumption resumption,
      ResultWriter writer)
      throws IOException {

    PathSettings grid = data.choices().path().withProgress(writer.console()::progress);
    long rows = Checkpoints.fingerprintInOrder(data.source());
    return writer.writePaths(
        Fit.path(
            data.regression(data.choices().settings().withWarmStarts(starts)),
            grid,
            resumption.begin(saved -> saved.resumePaths(rows)).orElse(List.of()),
            round,
            writer::noteSeparation,
            done -> resumption.saveIfDue(files -> files.savePaths(done, rows))));
  }
}
