package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.source.Input;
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

  private final Reading reading;
  private final FileSets files;

  public PlinkSource(Reading reading, Location location) {
    reading.options().allowOnly("PLINK");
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
    double[] labels = files.people().labels(reading::note);
    int[] used = IntStream.range(0, labels.length).filter(i -> !Double.isNaN(labels[i])).toArray();
    if (used.length == 0) {
      throw new InvalidInputException(
          "nobody in %s has a phenotype. Pass a table of them with --labels and --label"
              .formatted(files.people().file()));
    }
    if (used.length < labels.length) {
      reading.note(
          "%s of the %s people in %s have no phenotype, and are left out"
              .formatted(labels.length - used.length, labels.length, files.people().file()));
    }
    RowBlock rest = ColumnRanges.withoutEntries(RowFacts.of(Vectors.gather(labels, used), null));
    CallDecoder decoder = new CallDecoder(used);
    FittedVariants variants = new FittedVariants(reading.storage(), files, decoder);
    return new Input(layout -> load(layout, decoder, used, rest), variants, reading);
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    People people = files.people();
    RowBlock rest =
        ColumnRanges.withoutEntries(
            new RowFacts(
                new double[][] {people.labels(reading::note)},
                null,
                null,
                people.idsToShow().toArray(String[]::new)));
    return new PredictionInput(
        ModelCalls.read(reading, files, model, Map.of(), rest).rows(reading), true, reading);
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
