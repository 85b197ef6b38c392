package sparksmop.internal.cli;

import java.util.function.Consumer;
import picocli.CommandLine.Command;
import sparksmop.Settings;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.run.FitRun;
import sparksmop.internal.run.LoadedInput;

@Command(
    name = "select",
    description = {
      "Tells which columns are real, by how often fits to random halves of the rows choose them.",
      "The halves share one load and their scans."
    },
    footer =
        "%nExample:%n  ./submit.sh select --input train.svm --intercept --standardize --output stable")
final class SelectJob extends FitJob {
  @Override
  Scope scope() {
    return Scope.SELECTION;
  }

  @Override
  void check(Choices choices) {
    choices.selection();
  }

  @Override
  Consumer<LoadedInput> begin(Terminal terminal, OptionFlags chosen, Settings settings) {
    Choices choices = chosen.choices();
    FitRun run = FitRun.forSelection(terminal, choices.selection(), settings);
    return data -> run.select(data, choices.selection());
  }
}
