package sparksmop.internal.io.plink;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.plink.calls.Calls.Tally;
import sparksmop.internal.io.plink.calls.PeopleSubset;
import sparksmop.internal.io.plink.calls.VariantPass;
import sparksmop.internal.io.plink.calls.VariantSubset;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Encoding.Genotypes;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Site;

/** What a model must keep of the variants that it was fitted to: names, alleles and means. */
final class FittedVariants implements ColumnNames {
  private final SparkContext context;
  private final FileSets files;
  private final PeopleSubset people;
  private final VariantSubset chosen;
  private final List<String> caseControl;

  /** Those that have been counted, by the number of the variant. */
  private final Map<Integer, Tally> tallies = new HashMap<>();

  /** Takes the names of the labels that are coded 1 and 2, which the model stores too. */
  FittedVariants(
      SparkContext context,
      FileSets files,
      PeopleSubset people,
      VariantSubset chosen,
      List<String> caseControl) {
    this.context = context;
    this.files = files;
    this.people = people;
    this.chosen = chosen;
    this.caseControl = caseControl;
  }

  @Override
  public String name(int column) {
    return names(new int[] {column}).get(0);
  }

  @Override
  public List<String> names(int[] columns) {
    return variants(columns).stream().map(Variant::name).toList();
  }

  /** A name must have the allele that is counted here. */
  @Override
  public int[] indices(List<String> names) {
    List<Variants.Candidates> candidates = files.variants().find(names);
    return IntStream.range(0, names.size())
        .map(
            k ->
                candidates.get(k).numbers().stream()
                    .map(chosen::columnOf)
                    .filter(column -> column >= 0 && name(column).equals(names.get(k)))
                    .findFirst()
                    .orElse(-1))
        .toArray();
  }

  @Override
  public int count() {
    return chosen.count();
  }

  @Override
  public Encoding encoding(int[] used) {
    List<Variant> variants = variants(used);
    List<Tally> own = tallies(used);
    Map<String, Double> means = new TreeMap<>();
    Map<String, String> otherAlleles = new TreeMap<>();
    for (int k = 0; k < used.length; k++) {
      means.put(variants.get(k).name(), own.get(k).mean());
      otherAlleles.put(variants.get(k).name(), variants.get(k).other());
    }
    return Encoding.PLAIN.withMeans(means).withGenotypes(new Genotypes(otherAlleles, caseControl));
  }

  @Override
  public Map<Long, Site> sites(int[] columns) {
    List<Variant> variants = variants(columns);
    Map<Long, Site> sites = new HashMap<>();
    for (int k = 0; k < columns.length; k++) {
      Variant own = variants.get(k);
      sites.put(
          (long) columns[k],
          new Site(own.chromosome(), own.position(), own.counted(), own.other()));
    }
    return sites;
  }

  @Override
  public Export export(LinearModel model) {
    int[] columns =
        Arrays.stream(model.indices())
            .filter(index -> index < count())
            .mapToInt(Math::toIntExact)
            .toArray();
    return ScoreFiles.of(variants(columns), model.values(), tallies(columns));
  }

  private List<Variant> variants(int[] columns) {
    return files.variants().get(IntStream.of(columns).map(chosen::numberOf).toArray());
  }

  private List<Tally> tallies(int[] columns) {
    int[] numbers = IntStream.of(columns).map(chosen::numberOf).toArray();
    int[] uncounted =
        IntStream.of(numbers).filter(number -> !tallies.containsKey(number)).sorted().toArray();
    if (uncounted.length > 0) {
      ByteBuffer counted =
          new VariantPass(
                  files.calls(),
                  new VariantSubset(uncounted.length, uncounted),
                  Tally.BYTES,
                  tallyOf(people))
              .run(context, "count the model's alleles", files.people().count());
      IntStream.of(uncounted).forEach(number -> tallies.put(number, Tally.next(counted)));
    }
    return IntStream.of(numbers)
        .mapToObj(number -> Objects.requireNonNull(tallies.get(number)))
        .toList();
  }

  private static VariantPass.Answer tallyOf(PeopleSubset people) {
    return (variant, calls, out) -> calls.tally(people).put(out);
  }
}
