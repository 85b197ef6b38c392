package sparksmop.internal.cli;

import java.util.function.Consumer;
import picocli.CommandLine.Command;
import sparksmop.Settings;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.run.LoadedInput;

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
  void check(Choices choices) {
    choices.target();
  }

  @Override
  Consumer<LoadedInput> begin(Terminal terminal, OptionFlags chosen, Settings settings) {
    Choices choices = chosen.choices();
    FitRun run = FitRun.forSolve(terminal, choices.target(), settings);
    return data ->
        run.solve(
            data.with(data.settings().withProgress(terminal.console()::progress)),
            choices.target());
  }
}
