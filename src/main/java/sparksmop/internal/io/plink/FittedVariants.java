package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.model.LinearModel;

/** What a model must keep of the variants that it was fitted to: names, means and score files. */
final class FittedVariants implements ColumnNames {
  private final Storage storage;
  private final FileSets files;
  private final CallDecoder decoder;
  private final Map<Integer, Frequency> frequencies = new HashMap<>();

  /** The mean count of the first allele, over so many calls. */
  private record Frequency(double mean, int calls) {}

  FittedVariants(Storage storage, FileSets files, CallDecoder decoder) {
    this.storage = storage;
    this.files = files;
    this.decoder = decoder;
  }

  @Override
  public String name(int column) {
    return names(new int[] {column}).get(0);
  }

  @Override
  public List<String> names(int[] columns) {
    return files.variants().get(columns).stream().map(Variant::name).toList();
  }

  /** A name must have the allele that is counted here. */
  @Override
  public int[] indices(List<String> names) {
    int[] numbers = files.variants().find(names);
    Arrays.setAll(
        numbers, k -> numbers[k] >= 0 && name(numbers[k]).equals(names.get(k)) ? numbers[k] : -1);
    return numbers;
  }

  @Override
  public int count() {
    return files.variants().count();
  }

  /** What stands for a missing call of each of these variants, by name. */
  @Override
  public Map<String, Double> means(int[] columns) {
    List<String> names = names(columns);
    List<Frequency> own = frequencies(columns);
    Map<String, Double> means = new LinkedHashMap<>();
    for (int k = 0; k < columns.length; k++) {
      means.put(names.get(k), own.get(k).mean);
    }
    return means;
  }

  /**
   * The variants' coefficients for plink --score, and for --read-freq the frequencies with which
   * PLINK then fills in missing calls as the model does.
   */
  @Override
  public Map<String, String> modelFiles(LinearModel model) {
    int[] columns =
        Arrays.stream(model.indices())
            .filter(index -> index < count())
            .mapToInt(Math::toIntExact)
            .toArray();
    double[] coefficients = model.values();
    List<Variant> variants = files.variants().get(columns);
    List<Frequency> own = frequencies(columns);
    StringBuilder scores = new StringBuilder();
    StringBuilder report = new StringBuilder("CHR\tSNP\tA1\tA2\tMAF\tNCHROBS\n");
    for (int k = 0; k < columns.length; k++) {
      Variant variant = variants.get(k);
      scores.append(line(variant.id(), variant.counted(), coefficients[k]));
      report.append(
          line(
              variant.chromosome(),
              variant.id(),
              variant.counted(),
              variant.other(),
              own.get(k).mean / 2,
              2L * own.get(k).calls));
    }
    return new TreeMap<>(Map.of("score.txt", scores.toString(), "score.frq", report.toString()));
  }

  private static String line(Object... fields) {
    return Stream.of(fields).map(String::valueOf).collect(Collectors.joining("\t", "", "\n"));
  }

  private List<Frequency> frequencies(int[] columns) {
    try (BedReader reader = new BedReader(storage, files.beds(), decoder)) {
      for (int column : IntStream.of(columns).sorted().toArray()) {
        if (!frequencies.containsKey(column)) {
          TwoBitVector calls = reader.read(column);
          frequencies.put(
              column, new Frequency(CallDecoder.mean(calls), calls.length() - calls.otherCount()));
        }
      }
    }
    return IntStream.of(columns)
        .mapToObj(column -> Objects.requireNonNull(frequencies.get(column)))
        .toList();
  }
}
