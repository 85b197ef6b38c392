package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.plink.ScoreFiles.Frequency;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Encoding.Genotypes;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.model.LinearModel;

/** What a model must keep of the variants that it was fitted to: names, alleles and means. */
final class FittedVariants implements ColumnNames {
  private final Storage storage;
  private final FileSets files;
  private final CallDecoder decoder;
  private final List<String> caseControl;
  private final Map<Integer, Frequency> frequencies = new HashMap<>();

  /** Takes the names of the labels that are coded 1 and 2, which the model stores too. */
  FittedVariants(Storage storage, FileSets files, CallDecoder decoder, List<String> caseControl) {
    this.caseControl = caseControl;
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
    List<Variants.Candidates> candidates = files.variants().find(names);
    return IntStream.range(0, names.size())
        .map(
            k ->
                candidates.get(k).numbers().stream()
                    .filter(number -> name(number).equals(names.get(k)))
                    .findFirst()
                    .orElse(-1))
        .toArray();
  }

  @Override
  public int count() {
    return files.variants().count();
  }

  @Override
  public Encoding encoding(int[] used) {
    List<Variant> variants = files.variants().get(used);
    List<Frequency> own = frequencies(used);
    Map<String, Double> means = new TreeMap<>();
    Map<String, String> otherAlleles = new TreeMap<>();
    for (int k = 0; k < used.length; k++) {
      means.put(variants.get(k).name(), own.get(k).mean());
      otherAlleles.put(variants.get(k).name(), variants.get(k).other());
    }
    return Encoding.PLAIN.withMeans(means).withGenotypes(new Genotypes(otherAlleles, caseControl));
  }

  @Override
  public Export export(LinearModel model) {
    int[] columns =
        Arrays.stream(model.indices())
            .filter(index -> index < count())
            .mapToInt(Math::toIntExact)
            .toArray();
    return ScoreFiles.of(files.variants().get(columns), model.values(), frequencies(columns));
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
