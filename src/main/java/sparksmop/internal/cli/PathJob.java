package sparksmop.internal.cli;

import picocli.CommandLine.Command;
import sparksmop.PathSettings;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;

@Command(
    name = "path",
    description = {
      "Solves for many values of rho, and with --folds chooses among them.",
      "Give --rhos, --rho-ratios, or a grid by --points and --min-rho-ratio."
    },
    footer = "%nExample:%n  ./submit.sh path --input train.svm --folds 5 --output path")
final class PathJob extends FitJob {
  @Override
  Scope scope() {
    return Scope.PATH;
  }

  @Override
  Steps plan(Choices choices, Console console) {
    PathSettings grid = choices.path();
    return (data, settings) -> {
      PathResult path = Fit.path(data.source(), grid, settings);
      Terms terms = ResultFiles.terms(PathFiles.withTail(path), data.names()::names);
      data.destination()
          .commit(
              draft -> {
                PathFiles.write(draft, path, terms);
                draft.summarise(data.facts());
              });
      return new ResultText(console, terms).print(path, data.destination().place());
    };
  }
}
