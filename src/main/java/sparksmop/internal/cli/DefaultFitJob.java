package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.options.Options;
import sparksmop.internal.run.LoadedInput;

/** A path with the defaults of the estimators. Its folder is that of the path with those flags. */
@Command(
    name = "fit",
    description = {
      "Fits a sparse model, and chooses its size by cross-validation. It is path with an intercept,",
      "standardising and five folds, and with a loss that suits the label."
    },
    footer = "%nExample:%n  ./submit.sh fit --input houses.csv --label price --output fit")
final class DefaultFitJob extends PathJob {
  @Option(names = "--no-intercept", description = "Fits no constant.")
  private boolean noIntercept;

  @Option(names = "--no-standardize", description = "Penalises the columns in their own units.")
  private boolean noStandardize;

  private boolean choosesLoss;

  /** A flag that was given, and that only one kind of loss takes. */
  private @Nullable String telling;

  @Override
  List<String> hiddenFlags() {
    return List.of(Options.INTERCEPT.flag(), Options.STANDARDIZE.flag());
  }

  @Override
  void presetFlags(Flags flags) {
    flags.notWith("--intercept", "its opposite", "--no-intercept");
    flags.notWith("--standardize", "its opposite", "--no-standardize");
    flags.preset(Options.INTERCEPT.flag(), !noIntercept);
    flags.preset(Options.STANDARDIZE.flag(), !noStandardize);
    if (!flags.given("--split")) {
      flags.preset(Options.FOLDS.flag(), Options.USUAL_FOLDS);
    }
    choosesLoss = !flags.given("--loss");
    telling =
        Stream.of("--event", "--positive-class", "--class-weights")
            .filter(flags::given)
            .findFirst()
            .orElse(null);
    if (telling != null) {
      flags.preset("--loss", telling.equals("--event") ? "cox" : "logistic");
    }
  }

  @Override
  InputLoader open(Session session, Console console, InputOptions options, OptionFlags chosen)
      throws IOException {
    InputLoader loader;
    String reason = telling == null ? null : telling + " is given";
    try {
      loader = super.open(session, console, options, chosen);
    } catch (InvalidInputException refusal) {
      if (!choosesLoss
          || "--event".equals(telling)
          || !(refusal.getCause() instanceof Label.ManyClasses)) {
        throw refusal;
      }
      chosen.choose(Options.LOSS, "multinomial");
      loader = super.open(session, console, options, chosen);
      reason = "the label has more than two classes";
    }
    if (choosesLoss && reason != null) {
      note(console, reason, chosen.choices().get(Options.LOSS));
    }
    return loader;
  }

  /**
   * The loss of a label of numbers is known only after the load, and a checkpoint depends on it.
   */
  @Override
  Consumer<LoadedInput> begin(Terminal terminal, OptionFlags chosen, Settings settings) {
    if (chosen.choices().isGiven(Options.LOSS)) {
      return super.begin(terminal, chosen, settings);
    }
    // Any loss will do until then, and silences the advice to name one.
    chosen.choose(Options.LOSS, "squared");
    return data -> {
      chosen.choose(Options.LOSS, lossOf(data, terminal.console()));
      Settings suited = data.settings().withLoss(chosen.choices().settings().loss());
      super.begin(terminal, chosen, suited).accept(data.with(suited));
    };
  }

  private static String lossOf(LoadedInput data, Console console) {
    List<LabelKind> kinds =
        data.source().allLabels().stream().map(LabelKind::of).distinct().toList();
    LabelKind kind = kinds.size() == 1 ? kinds.get(0) : LabelKind.NUMBERS;
    note(
        console,
        (data.labels().size() == 1 ? "the label " + quote(data.labels().get(0)) : "each label")
            + " "
            + kind.reason,
        kind.loss);
    if (kind == LabelKind.CODES) {
      console.note("if those values are codes of classes, add --loss multinomial");
    }
    return kind.loss;
  }

  private static void note(Console console, String reason, String loss) {
    console.note("%s, so the loss is %s. --loss chooses another".formatted(reason, loss));
  }
}
