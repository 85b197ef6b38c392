package sparksmop.internal.cli;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.fit.path.RowSplit;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.PositiveClasses;
import sparksmop.internal.linalg.Simd;
import sparksmop.internal.loss.LabelText;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.ClassWeighting;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.options.Options;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;

/** Opens an input, then its side files, then loads the matrix. Closing releases all of it. */
final class InputLoader implements AutoCloseable {
  private final long began = System.nanoTime();
  private final Session session;
  private final Console console;
  private final InputOptions options;
  private final OptionFlags flags;
  private final Input input;
  private @Nullable ColumnSource source;

  /**
   * A matrix on the executors, with the options that it was loaded under.
   *
   * @param labels the name of each label
   * @param classWords what each label calls 0, 1 and so on; empty for one whose numbers are as
   *     written
   */
  record LoadedInput(
      ColumnSource source,
      ColumnNames names,
      List<String> labels,
      List<List<String>> classWords,
      LossColumns lossColumns,
      Choices choices,
      double seconds) {
    boolean isSplit() {
      return Part.isSplit(source.foldGroups());
    }

    /** What a model is fitted to and proved on, which a split's test rows are not. */
    ColumnSource fitted() {
      return isSplit() ? new RowSplit(source).fitted() : source;
    }

    LossFamily loss() {
      LossFamily loss = LossFamily.of(choices.settings(), source);
      return loss.scoresEachClass() ? loss.withClassNames(classes(0)) : loss;
    }

    /** Under these settings, which have the same loss. */
    Regression regression(Settings settings) {
      return new Regression(fitted(), loss(), settings);
    }

    /** How the columns are numbered, whichever classes there are. */
    Terms.Shape termShape() {
      return new Terms.Shape(source.inputColumns(), choices.get(Options.POLY_DEGREE));
    }

    /** The names that these results of a label need. */
    Terms terms(int label, List<FitResult> results) {
      return ResultFiles.terms(results, names).withClasses(classes(label));
    }

    FitQuality quality(int label, LinearModel model) {
      FitQuality quality =
          FitQuality.of(
                  source,
                  source.allLabels().get(label),
                  List.of(model),
                  choices.settings(),
                  labels.get(label))
              .get(0);
      return quality.withClassNames(classes(label));
    }

    /** The values of a logistic label that is written as two numbers, ascending; or else none. */
    private double[] twoNumbers(int label) {
      if (classes(label).isEmpty() || !classWords.get(label).isEmpty()) {
        return new double[0];
      }
      double[] all = source.allLabels().get(label);
      double[] weights = source.rowWeights();
      double[] values =
          IntStream.range(0, all.length)
              .filter(i -> !Double.isNaN(all[i]) && (weights == null || weights[i] > 0))
              .mapToDouble(i -> all[i] + 0.0)
              .distinct()
              .limit(3)
              .sorted()
              .toArray();
      return values.length == 2 ? values : new double[0];
    }

    /** What a label's summary begins with. */
    Map<String, Object> figures(int label, FitQuality quality) {
      Map<String, Object> figures = new LinkedHashMap<>(Map.of("label", quality.label()));
      figures.put("loss", quality.loss().name());
      if (quality.hasClasses()) {
        figures.put("classes", classes(label));
      }
      figures.put("offset", lossColumns.offset());
      figures.put("event", lossColumns.event());
      figures.put("eventCode", source.lossFacts().hasEventCodeTwo() ? 2 : null);
      figures.put("strata", lossColumns.strata());
      figures.values().removeIf(Objects::isNull);
      figures.put("rows", quality.rows());
      figures.put("columns", quality.columns());
      figures.putAll(quality.metrics().byName());
      if (quality.split() != null) {
        figures.putAll(quality.split().byName());
      }
      return figures;
    }

    /** What the folder's summary says of the matrix. Its rows include those of weight 0. */
    Map<String, Object> shape() {
      Map<String, Object> shape = new LinkedHashMap<>(Map.of("rows", source.rows()));
      shape.put("columns", source.columns());
      return shape;
    }

    /** A label's classes as the input spells them, a negative one first; none for numbers. */
    List<String> classes(int label) {
      return Arrays.stream(
              LossFamily.of(choices.settings().loss())
                  .classes(source.allLabels().get(label), source.weights()))
          .mapToObj(value -> className(label, value))
          .toList();
    }

    private String className(int label, double value) {
      return classWords.get(label).isEmpty()
          ? LabelText.of(value)
          : classWords.get(label).get((int) value);
    }
  }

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

  LoadedInput load() throws IOException {
    Layout layout = Layout.of(flags.choices().settings());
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
                flags.choices(),
                seconds));
    if (options.split() != null) {
      checkSplit(options.split(), data);
    }
    if (!data.choices().isGiven(Options.LOSS)) {
      // Of many labels, the first is enough to make the point.
      IntStream.range(0, data.labels().size())
          .mapToObj(
              label ->
                  LossAdvice.of(data.labels().get(label), data.source().allLabels().get(label)))
          .flatMap(Optional::stream)
          .findFirst()
          .ifPresent(console::note);
    }
    noteRidge(data);
    return new LoadedInput(
        ClassWeighting.applied(
            data.source(), data.choices().settings(), value -> data.className(0, value)),
        data.names(),
        data.labels(),
        data.classWords(),
        data.lossColumns(),
        data.choices(),
        data.seconds());
  }

  private void noteRidge(LoadedInput data) {
    Settings settings = data.choices().settings();
    if (settings.penalty().kind() != Penalty.Kind.ELASTIC_NET
        || settings.scaleRidge()
        || (settings.penalty().parameters()[0] == 1 && !data.choices().isGiven(Options.L1_RATIOS))
        || data.labels().size() > 1) {
      return;
    }
    double scale = data.regression(settings).labelScale();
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
        : new LoadedInput(
            new RelabelledSource(data.source(), labels, data.source().rowWeights()),
            data.names(),
            data.labels(),
            words,
            data.lossColumns(),
            data.choices(),
            data.seconds());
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
