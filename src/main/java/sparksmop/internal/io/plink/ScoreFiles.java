package sparksmop.internal.io.plink;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sparksmop.internal.io.names.ColumnNames.Export;
import sparksmop.internal.io.plink.calls.Calls.Tally;

/** A model as the files with which plink --score gives its predictions. */
final class ScoreFiles {
  /** X, Y and MT, by name and by their numbers in humans. */
  private static final Pattern HAPLOID = Pattern.compile("(?i)(chr)?0?(x|y|mt?|23|24|26)");

  private static final String SCRIPT =
      """
      # Writes score-input.bim and score-input.frq, with which PLINK scores a cohort as predict does:
      #
      #   awk -f fit/score.awk fit/score.frq new.bim
      #   plink --bfile new --bim score-input.bim --read-freq score-input.frq --score fit/score.txt sum
      #   plink2 --bfile new --bim score-input.bim --read-freq score-input.frq --score fit/score.txt cols=+scoresums
      #
      # A model of many classes has those files for each, as in fit/class0-score.txt.
      # PLINK treats X, Y and MT as haploid, drops negative positions and refuses repeated ids.
      # So every variant is put on chromosome 1, and only the model's keep an id.

      function fits(allele, wanted) { return allele == wanted || allele ~ unseen || wanted ~ unseen }
      function fitsModel(id, a, b) { return (id in first) && fits(a, first[id]) && fits(b, second[id]) }
      function name(id) {
        if (fitsModel(id, $5, $6)) { $2 = id; $5 = first[id]; $6 = second[id]; return 1 }
        if (fitsModel(id, $6, $5)) { $2 = id; $6 = first[id]; $5 = second[id]; return 1 }
        return 0
      }

      BEGIN { OFS = "\\t"; unseen = "^[0.]$" }
      { sub(/\\r$/, "") }
      NR == FNR {
        if (FNR > 1) { $1 = 1; first[$2] = $3; second[$2] = $4 }
        print > "score-input.frq"
        next
      }
      NF {
        site = $1 ":" $4 ":"
        if (!name($2) && !name(site $6 ":" $5) && !name(site $5 ":" $6)) $2 = "unused" FNR
        found[$2]
        print 1, $2, 0, FNR, $5, $6 > "score-input.bim"
      }
      END {
        for (id in first) if (!(id in found)) {
          print "score.awk: " FILENAME " lacks " id " with the alleles " first[id] "/" second[id] > "/dev/stderr"
          status = 2
        }
        exit status
      }
      """;

  private ScoreFiles() {}

  /** With the frequencies, --read-freq fills in missing calls as the model does. */
  static Export of(List<Variant> variants, double[] coefficients, List<Tally> tallies) {
    StringBuilder scores = new StringBuilder();
    StringBuilder report = new StringBuilder("CHR\tSNP\tA1\tA2\tMAF\tNCHROBS\n");
    for (int k = 0; k < variants.size(); k++) {
      Variant variant = variants.get(k);
      scores.append(line(variant.id(), variant.counted(), coefficients[k]));
      report.append(
          line(
              variant.chromosome(),
              variant.id(),
              variant.counted(),
              variant.other(),
              tallies.get(k).mean() / 2,
              2L * tallies.get(k).called()));
    }
    Map<String, String> files =
        Map.of("score.txt", scores.toString(), "score.frq", report.toString());
    return new Export(new TreeMap<>(files), Map.of("score.awk", SCRIPT), notes(variants));
  }

  private static List<String> notes(List<Variant> variants) {
    List<String> causes = new ArrayList<>();
    count(
        variants,
        v -> HAPLOID.matcher(v.chromosome()).matches(),
        "on chromosome X, Y or MT",
        causes);
    count(variants, v -> v.position().startsWith("-"), "with a negative position", causes);
    count(variants, Variant::renamed, "with a repeated id", causes);
    return causes.isEmpty()
        ? List.of()
        : List.of(
            "plink --score would not agree with predict on the .bim as it is, since the model's variants include %s. Run the result's score.awk first, as its first lines show"
                .formatted(String.join(" and ", causes)));
  }

  private static void count(
      List<Variant> variants, Predicate<Variant> test, String cause, List<String> causes) {
    long count = variants.stream().filter(test).count();
    if (count > 0) {
      causes.add(count + " " + cause);
    }
  }

  private static String line(Object... fields) {
    return Stream.of(fields).map(String::valueOf).collect(Collectors.joining("\t", "", "\n"));
  }
}
