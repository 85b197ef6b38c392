package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.plink.calls.PeopleSubset;
import sparksmop.internal.io.plink.calls.VariantColumns;
import sparksmop.internal.io.plink.calls.VariantSubset;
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
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.genotype.ColumnRanges;

/** Genotypes as input: a row for each person, and a column for each variant. */
public final class PlinkSource implements Source {
  /** The largest count of an allele. */
  private static final double MOST_COPIES = 2;

  /** What --fold-by calls the people's families. */
  private static final String FAMILY = "FID";

  private final Reading reading;

  /** Opened as late as possible, so that a mistake in a flag or a small file is refused at once. */
  private final FileSets.Found found;

  /** Those whom --keep leaves. */
  private final People people;

  public PlinkSource(Reading reading, Location location) {
    allowOnly(
        reading.options(),
        "PLINK",
        "--labels",
        "--label",
        "--id",
        "--covariates",
        "--categorical",
        "--missing");
    if (reading.options().labels() == null) {
      refuseTableFlags(reading.options());
    }
    this.reading = reading;
    found = FileSets.find(reading, location);
    people = new Filters(reading).people(found.people());
  }

  /** A .bim, .fam or .pvar is taken too, so that the error can ask for the file of calls. */
  public static boolean recognises(Location location) {
    return location.files().stream()
        .anyMatch(file -> StoredFile.extension(file.name()).matches("bed|bim|fam|pgen|pvar|bgen"));
  }

  @Override
  public Input forFitting() {
    if (reading.options().labels() != null) {
      PhenotypeTable phenotypes = PhenotypeTable.forFitting(reading, people);
      LabelTable table =
          LabelTable.forFitting(
              reading, phenotypes, phenotypes.idsToJoin(), reading.options().weight());
      return input(table.used(), table.rows(), phenotypes.caseControl(), table::namesAfter);
    }
    LossColumns lossColumns = reading.options().lossColumns();
    lossColumns.requireIn(LossFacts.NONE);
    double[] written = people.labels();
    PhenotypeCodes codes =
        people.coding() == People.Coding.CONTINUOUS || !lossColumns.labelMayBeCaseControl()
            ? PhenotypeCodes.QUANTITATIVE
            : PhenotypeCodes.forFitting(written);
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
                .mapToObj(i -> people.all().get(i).family())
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
    if (reading.options().genotypes().filtersVariants()) {
      throw new InvalidInputException(
          "--extract, --maf and --geno apply to a fit. A model reads just its own variants, so leave them out");
    }
    RowBlock rest = labelsAndCovariates(model);
    List<String> ids = people.idsToShow();
    RowFacts.Builder facts = new RowFacts.Builder();
    for (int person = 0; person < ids.size(); person++) {
      facts.copy(rest.facts(), person).id(ids.get(person)).endRow();
    }
    FileSets files = found.open();
    List<ModelVariant> variants =
        ModelVariant.find(reading, files.variants(), model.withoutCovariates(reading.options()));
    JavaRDD<RowBlock> rows =
        ModelCalls.rows(
            reading,
            files.calls(),
            variants,
            people.places(),
            rest.withFacts(facts.take()),
            model.width());
    return new PredictionInput(rows, true, reading);
  }

  /** The people's own phenotype is taken for the label only if the model's came from no table. */
  private RowBlock labelsAndCovariates(ModelColumns model) {
    InputOptions options = reading.options();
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
    if (people.phenotypeTitle() != null) {
      reading.note(
          "the label is column %s of %s".formatted(quote(people.phenotypeTitle()), people.file()));
    }
    codes.note(people.file(), phenotypes, reading::note);
    return Arrays.stream(phenotypes)
        .map(value -> codes.isMissing(value) ? Double.NaN : value)
        .toArray();
  }

  /** Allows the flags that are only for genotypes, and these. */
  private static void allowOnly(InputOptions options, String kind, String... others) {
    Stream<String> own = Stream.of("--sample", "--keep", "--extract", "--maf", "--geno");
    options.allowOnly(kind, Stream.concat(own, Stream.of(others)).toArray(String[]::new));
  }

  private static void refuseTableFlags(InputOptions options) {
    allowOnly(options, "PLINK without --labels");
    if (options.split() != null) {
      throw new InvalidInputException(
          "--split names a column of the table that --labels gives. Pass that table, and --label");
    }
    if (options.weight() != null
        || (options.foldBy() != null && !options.foldBy().equals(new FoldColumn(FAMILY, false)))) {
      throw new InvalidInputException(
          "--weight, --fold-by and --time-by name columns of the table that --labels gives. Without one, only --fold-by FID applies, which keeps each family in one fold");
    }
  }

  /** The input of these of the people, whose labels and covariates are the rest. */
  private Input input(
      int[] used,
      RowBlock rest,
      List<String> caseControl,
      UnaryOperator<ColumnNames> withCovariates) {
    int[] places = IntStream.of(used).map(i -> people.all().get(i).place()).toArray();
    PeopleSubset rows = new PeopleSubset(places);
    // Test rows must not shape the model, not even through the means that fill missing calls.
    long[] groups = rest.facts().foldGroups();
    PeopleSubset fitted =
        new PeopleSubset(
            IntStream.range(0, places.length)
                .filter(row -> groups == null || Part.isFitted(groups[row]))
                .map(row -> places[row])
                .toArray());
    Filters filters = new Filters(reading);
    Set<String> extract = filters.idsToExtract();
    FileSets files = found.open();
    files.variants().checkRepeats(reading::note);
    VariantSubset variants = filters.variants(files, people, extract);
    ColumnNames names =
        withCovariates.apply(
            new FittedVariants(
                reading.spark().sparkContext(), files, fitted, variants, caseControl));
    VariantColumns columns =
        new VariantColumns(
            files.calls(), rows, fitted, variants, VariantColumns.byColumn(rest, variants.count()));
    long hash = files.calls().fingerprint() + Arrays.hashCode(places) + variants.fingerprint();
    return new Input(layout -> load(layout, columns, hash, rest), names, reading);
  }

  private ColumnSource load(Layout layout, VariantColumns columns, long hash, RowBlock rest) {
    ColumnRanges.checkLayout(layout, reading.options().input());
    SparkContext context = reading.spark().sparkContext();
    int variants = columns.variants().count();
    Shape shape =
        ColumnRanges.shape(rest, variants, MOST_COPIES, hash, layout, SparkSources.limits(context));
    return ColumnRanges.open(context, shape, layout, columns, columns.files().callBytes());
  }
}
