package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.fit.path.RowSplit;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.PositiveClasses;
import sparksmop.internal.linalg.Simd;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Options;
import sparksmop.internal.run.LoadedInput;

/** Opens an input, then its side files, then loads the matrix. Closing releases all of it. */
final class InputLoader implements AutoCloseable {
  private final long began = System.nanoTime();
  private final Session session;
  private final Console console;
  private final InputOptions options;
  private final OptionFlags flags;
  private final Input input;
  private @Nullable ColumnSource source;

  InputLoader(Session session, Console console, InputOptions given, OptionFlags flags)
      throws IOException {
    this.session = session;
    this.console = console;
    LossFamily loss = LossFamily.of(flags.choices().settings().loss());
    options =
        given
            .with(given.lossColumns().forFitting(loss))
            .with(given.table().with(flags.choices().text()));
    if (loss.scoresEachClass() && !options.positiveClasses().names().isEmpty()) {
      throw new InvalidInputException("--positive-class has no meaning with --loss " + loss.name());
    }
    this.flags = flags;
    input = session.open(spark -> Inputs.read(spark, options));
    input.notes().forEach(console::note);
  }

  /** The options, now complete. */
  Choices readSideFiles() throws IOException {
    flags.readFiles(new SideFiles(session.spark(), options, console::note), input.names());
    return flags.choices();
  }

  /** The class weights are not applied yet. */
  LoadedInput load(Settings settings) throws IOException {
    Layout layout = Layout.of(settings);
    source = session.load(() -> input.open(layout));
    options.lossColumns().requireIn(source.lossFacts());
    double[] events = source.lossFacts().events();
    if (events != null && Arrays.stream(events).noneMatch(code -> code == 0 || code == 2)) {
      console.note("--event holds only 1, so every row counts as an event, and none as censored");
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    console.status(
        String.format(
            Locale.ROOT,
            "loaded %,d rows x %,d columns in %.2f s; %s",
            source.rows(),
            source.columns(),
            seconds,
            Simd.describe()));
    LoadedInput data =
        withPositiveClasses(
            new LoadedInput(
                source,
                input.names(),
                input.labels().stream().map(Label::name).toList(),
                input.labels().stream().map(Label::classes).toList(),
                options.lossColumns(),
                settings,
                seconds));
    if (options.split() != null) {
      checkSplit(options.split(), data);
    }
    return data;
  }

  /** Tells of options that the label may call for. */
  void advise(LoadedInput data) {
    if (!flags.choices().isGiven(Options.LOSS)) {
      // Of many labels, the first is enough to make the point.
      IntStream.range(0, data.labels().size())
          .mapToObj(
              label ->
                  LabelKind.advice(data.labels().get(label), data.source().allLabels().get(label)))
          .flatMap(Optional::stream)
          .findFirst()
          .ifPresent(console::note);
    }
    noteRidge(data);
  }

  private void noteRidge(LoadedInput data) {
    Settings settings = data.settings();
    if (settings.penalty().kind() != Penalty.Kind.ELASTIC_NET
        || settings.scaleRidge()
        || (settings.penalty().parameters()[0] == 1 && !flags.choices().isGiven(Options.L1_RATIOS))
        || data.labels().size() > 1) {
      return;
    }
    double scale = data.regression().labelScale();
    if (Math.abs(Math.log10(scale)) > 1) {
      console.note(
          String.format(
              Locale.ROOT,
              "the label's scale is %.3g, and the elastic net depends on it: with an l1 ratio below 1, it is nearly %s. To take the scale out, as glmnet does, add --scale-ridge",
              scale,
              scale > 1 ? "ridge regression" : "the lasso"));
    }
  }

  private void checkSplit(String name, LoadedInput data) {
    RowSplit split = new RowSplit(data.source());
    if (split.count(Part.NONE) > 0) {
      console.note(
          "%s of %s rows are left out, since they have no value for --split %s"
              .formatted(split.count(Part.NONE), data.source().rows(), name));
    }
    for (int label = 0; label < data.labels().size(); label++) {
      try {
        split.check(label, data.loss());
      } catch (InvalidInputException refusal) {
        throw new InvalidInputException(
            "--split %s, for the label %s: %s"
                .formatted(name, quote(data.labels().get(label)), refusal.getMessage()),
            refusal);
      }
    }
  }

  /**
   * The logistic loss takes the larger of two numbers for positive, so a label whose smaller one is
   * named becomes 0 and 1. Words were given their values as they were read.
   */
  private LoadedInput withPositiveClasses(LoadedInput data) {
    PositiveClasses named = options.positiveClasses();
    if (named.names().isEmpty()) {
      return data;
    }
    List<double[]> labels = new ArrayList<>(data.source().allLabels());
    List<List<String>> words = new ArrayList<>(data.classWords());
    List<String> allClasses = new ArrayList<>();
    for (int label = 0; label < labels.size(); label++) {
      double[] values = data.twoNumbers(label);
      if (values.length == 0) {
        allClasses.addAll(words.get(label));
        continue;
      }
      List<String> classes = data.classes(label);
      allClasses.addAll(classes);
      if (named.among(classes, label, labels.size()) == 0) {
        words.set(label, List.of(classes.get(1), classes.get(0)));
        labels.set(
            label,
            Arrays.stream(labels.get(label))
                .map(b -> Double.isNaN(b) ? b : b == values[0] ? 1 : 0)
                .toArray());
      }
    }
    named.requireAmong(allClasses);
    return words.equals(data.classWords())
        ? data
        : data.with(new RelabelledSource(data.source(), labels, data.source().rowWeights()), words);
  }

  @Override
  public void close() {
    try (input) {
      if (source != null) {
        source.close();
      }
    }
  }
}
