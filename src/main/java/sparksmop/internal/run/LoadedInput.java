package sparksmop.internal.run;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import sparksmop.Settings;
import sparksmop.internal.fit.path.RowSplit;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.loss.LabelText;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.options.ClassWeighting;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;

/**
 * A loaded matrix, with its names and the settings of its fit.
 *
 * @param labels the name of each label
 * @param classWords what each label calls 0, 1 and so on; empty for one whose numbers are as
 *     written
 */
public record LoadedInput(
    ColumnSource source,
    ColumnNames names,
    List<String> labels,
    List<List<String>> classWords,
    LossColumns lossColumns,
    Settings settings,
    double seconds) {
  /** Of a front end that has no column names for offsets, events and strata. */
  public static LoadedInput of(
      ColumnSource source,
      ColumnNames names,
      List<Label> labels,
      Settings settings,
      double seconds) {
    LossFacts facts = source.lossFacts();
    return new LoadedInput(
        source,
        names,
        labels.stream().map(Label::name).toList(),
        labels.stream().map(Label::classes).toList(),
        new LossColumns(
            facts.offsets() == null ? null : "offset",
            facts.events() == null ? null : "event",
            facts.strata() == null ? null : "strata"),
        settings,
        seconds);
  }

  public boolean isSplit() {
    return Part.isSplit(source.foldGroups());
  }

  /** What a model is fitted to and proved on, which a split's test rows are not. */
  ColumnSource fitted() {
    return isSplit() ? new RowSplit(source).fitted() : source;
  }

  public LossFamily loss() {
    LossFamily loss = LossFamily.of(settings, source);
    return loss.scoresEachClass() ? loss.withClassNames(classes(0)) : loss;
  }

  public Regression regression() {
    return new Regression(fitted(), loss(), settings);
  }

  public LoadedInput with(Settings others) {
    return new LoadedInput(source, names, labels, classWords, lossColumns, others, seconds);
  }

  public LoadedInput with(LossColumns named) {
    return new LoadedInput(source, names, labels, classWords, named, settings, seconds);
  }

  /** The same matrix with other labels or weights. */
  public LoadedInput with(ColumnSource view, List<List<String>> words) {
    return new LoadedInput(view, names, labels, words, lossColumns, settings, seconds);
  }

  /** With the class weights in the rows' weights. */
  public LoadedInput weighted() {
    return with(ClassWeighting.applied(source, settings, value -> className(0, value)), classWords);
  }

  /** Of the cells and the labels, as a summary spells it. */
  String fingerprint() {
    return HexFormat.of().toHexDigits(source.fingerprint());
  }

  /** How the columns are numbered, whichever classes there are. */
  public Terms.Shape termShape() {
    return new Terms.Shape(source.inputColumns(), settings.polyDegree());
  }

  /** The names that these results of a label need. */
  Terms terms(int label, List<FitResult> results) {
    return ResultFiles.terms(results, names).withClasses(classes(label));
  }

  public FitQuality quality(int label, LinearModel model) {
    FitQuality quality =
        FitQuality.of(
                source, source.allLabels().get(label), List.of(model), settings, labels.get(label))
            .get(0);
    return quality.withClassNames(classes(label));
  }

  /** The values of a logistic label that is written as two numbers, ascending; or else none. */
  public double[] twoNumbers(int label) {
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
  public List<String> classes(int label) {
    return Arrays.stream(classValues(label)).mapToObj(value -> className(label, value)).toList();
  }

  /** The same as the label's numbers. */
  public double[] classValues(int label) {
    return LossFamily.of(settings.loss()).classes(source.allLabels().get(label), source.weights());
  }

  String className(int label, double value) {
    return classWords.get(label).isEmpty()
        ? LabelText.of(value)
        : classWords.get(label).get((int) value);
  }

  /**
   * Loads a matrix, weights its classes, fits it, and closes it.
   *
   * @param describe gives the loaded source its names and final settings, given the seconds that it
   *     took
   */
  public static <T> T fitting(
      Supplier<ColumnSource> load,
      BiFunction<ColumnSource, Double, LoadedInput> describe,
      Function<LoadedInput, T> fit) {
    long began = System.nanoTime();
    try (ColumnSource source = load.get()) {
      return fit.apply(describe.apply(source, (System.nanoTime() - began) / 1e9).weighted());
    }
  }
}
