package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.genotype.ColumnRanges;

/** PLINK 1 file sets as input: a row for each person, and a column for each variant. */
public final class PlinkSource implements Source {
  /** The largest count of an allele. */
  private static final double MOST_COPIES = 2;

  /** What --fold-by calls the first column of the .fam. */
  private static final String FAMILY = "FID";

  private final Reading reading;
  private final FileSets files;

  public PlinkSource(Reading reading, Location location) {
    reading
        .options()
        .allowOnly(
            "PLINK", "--labels", "--label", "--id", "--covariates", "--categorical", "--missing");
    if (reading.options().labels() == null) {
      refuseTableFlags(reading.options());
    }
    this.reading = reading;
    files = FileSets.open(reading, location);
  }

  /** A .bim or .fam is taken too, so that the error can ask for the .bed. */
  public static boolean recognises(Location location) {
    return location.files().stream()
        .anyMatch(file -> List.of("bed", "bim", "fam").contains(StoredFile.extension(file.name())));
  }

  @Override
  public Input forFitting() {
    People people = files.people();
    files.variants().checkRepeats(reading::note);
    if (reading.options().labels() != null) {
      PhenotypeTable phenotypes = PhenotypeTable.forFitting(reading, people);
      LabelTable table =
          LabelTable.forFitting(
              reading, phenotypes, phenotypes.idsToJoin(), reading.options().weight());
      return input(table.used(), table.rows(), phenotypes.caseControl(), table::namesAfter);
    }
    double[] written = people.labels();
    PhenotypeCodes codes = PhenotypeCodes.forFitting(written);
    double[] labels = withoutCodes(written, codes);
    int[] used = IntStream.range(0, labels.length).filter(i -> !Double.isNaN(labels[i])).toArray();
    if (used.length == 0) {
      throw new InvalidInputException(
          "nobody in %s has a phenotype. Pass a table of them with --labels and --label"
              .formatted(people.file()));
    }
    if (used.length < labels.length) {
      reading.note(
          "%s of the %s people in %s have no phenotype, and are left out"
              .formatted(labels.length - used.length, labels.length, people.file()));
    }
    long[] families =
        reading.options().foldBy() == null
            ? null
            : IntStream.of(used)
                .mapToObj(people.families()::get)
                .mapToLong(RowFacts::foldGroup)
                .toArray();
    RowFacts facts =
        new RowFacts(new double[][] {Vectors.gather(labels, used)}, null, families, null);
    return input(
        used,
        ColumnRanges.withoutEntries(facts),
        codes == PhenotypeCodes.CASE_CONTROL ? List.of(Label.DEFAULT_NAME) : List.of(),
        UnaryOperator.identity());
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    RowBlock rest = labelsAndCovariates(model);
    List<String> ids = files.people().idsToShow();
    RowFacts.Builder facts = new RowFacts.Builder();
    for (int person = 0; person < ids.size(); person++) {
      facts.copy(rest.facts(), person).id(ids.get(person)).endRow();
    }
    ModelCalls calls =
        ModelCalls.read(
            reading,
            files,
            model.withoutCovariates(reading.options()),
            rest.withFacts(facts.take()));
    return new PredictionInput(calls.rows(reading), true, reading);
  }

  /** The .fam's phenotype is taken for the label only if the model's came from no table. */
  private RowBlock labelsAndCovariates(ModelColumns model) {
    InputOptions options = reading.options();
    People people = files.people();
    if (options.labels() != null) {
      PhenotypeTable table =
          PhenotypeTable.forPrediction(reading, people, LabelTable.covariatesOf(model, options));
      return LabelTable.forPrediction(reading, table, table.idsToJoin(), model);
    }
    RowBlock none = LabelTable.forPrediction(reading, people.idsToShow(), model);
    if (!options.earlier().labels().equals(Encoding.PLAIN.labels())) {
      return none;
    }
    double[] written = people.labels();
    // Some programs write 0 for everybody where there is no phenotype.
    PhenotypeCodes codes =
        Arrays.stream(written).allMatch(label -> label == 0)
            ? PhenotypeCodes.CASE_CONTROL
            : PhenotypeCodes.forPrediction(written, options.earlier(), 0);
    return none.withFacts(RowFacts.of(withoutCodes(written, codes), null));
  }

  private double[] withoutCodes(double[] phenotypes, PhenotypeCodes codes) {
    codes.note(files.people().file(), phenotypes, reading::note);
    return Arrays.stream(phenotypes)
        .map(value -> codes.isMissing(value) ? Double.NaN : value)
        .toArray();
  }

  private static void refuseTableFlags(InputOptions options) {
    options.allowOnly("PLINK without --labels");
    if (options.weight() != null
        || !FAMILY.equals(Objects.requireNonNullElse(options.foldBy(), FAMILY))) {
      throw new InvalidInputException(
          "--weight and --fold-by name columns of the table that --labels gives. Without one, only --fold-by FID applies, which keeps each family in one fold");
    }
  }

  /** The input of the people at these places, whose labels and covariates are the rest. */
  private Input input(
      int[] used,
      RowBlock rest,
      List<String> caseControl,
      UnaryOperator<ColumnNames> withCovariates) {
    CallDecoder decoder = new CallDecoder(used);
    ColumnNames names =
        withCovariates.apply(new FittedVariants(reading.storage(), files, decoder, caseControl));
    return new Input(layout -> load(layout, decoder, used, rest), names, reading);
  }

  private ColumnSource load(Layout layout, CallDecoder decoder, int[] used, RowBlock rest) {
    ColumnRanges.checkLayout(layout, reading.options().input());
    SparkContext context = reading.spark().sparkContext();
    int variants = files.variants().count();
    long hash = files.fingerprint() + Arrays.hashCode(used);
    Shape shape =
        ColumnRanges.shape(rest, variants, MOST_COPIES, hash, layout, SparkSources.limits(context));
    return ColumnRanges.open(
        context,
        shape,
        layout,
        new VariantColumns(
            reading.storage(),
            files.beds(),
            decoder,
            variants,
            VariantColumns.byColumn(rest, variants)));
  }
}
