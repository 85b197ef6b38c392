package sparksmop.internal.cli;

import java.util.function.Consumer;
import picocli.CommandLine.Command;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.run.LoadedInput;

@Command(
    name = "path",
    description = {
      "Solves from the empty model down, and with --folds or --split chooses the point that",
      "predicts best. The data decides the points, unless you give --rhos, --rho-ratios, --points",
      "or --min-rho-ratio."
    },
    footer = "%nExample:%n  ./submit.sh path --input train.svm --folds 5 --output path")
class PathJob extends FitJob {
  @Override
  Scope scope() {
    return Scope.PATH;
  }

  @Override
  void check(Choices choices) {
    Penalty penalty = choices.settings().penalty();
    choices.path().l1Ratios().forEach(ratio -> PenaltyType.withL1Ratio(penalty, ratio));
  }

  @Override
  Consumer<LoadedInput> begin(Terminal terminal, OptionFlags chosen, Settings settings) {
    Choices choices = chosen.choices();
    PathSettings path = choices.path().withProgress(terminal.console()::progress);
    FitRun run = FitRun.forPath(terminal, path, settings);
    return data -> run.path(data, path);
  }
}
