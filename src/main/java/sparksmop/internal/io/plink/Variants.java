package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.plink.VariantList.Entry;

/**
 * The variants of one or more file sets, numbered in order. They may be tens of millions, so the
 * driver keeps only those that it is asked about, and reads the files again to find others.
 */
final class Variants {
  /**
   * The search for repeated ids holds at most about so many hashes, and reads the files more often.
   */
  private static final int MOST_HASHES = 1 << 23;

  /** The sites of repeated ids that are kept from each file, to see if a later file lists them. */
  private static final int MOST_SITES = 1000;

  private final List<VariantList> files;
  private final int[] counts;
  private final BitSet withoutTwoAlleles = new BitSet();
  private final Map<Integer, Variant> known = new HashMap<>();

  /** The hashes of the ids that are repeated, ascending. */
  private final long[] repeated;

  /**
   * The variants that a column's name may refer to, whichever allele it names.
   *
   * @param allele the rest of the name, after their id
   */
  record Candidates(String allele, List<Integer> numbers) {}

  /** Counts the variants, and refuses a malformed line. */
  Variants(List<VariantList> files) {
    this.files = files;
    counts = new int[files.size()];
    LongStream.Builder hashes = LongStream.builder();
    for (int f = 0; f < counts.length; f++) {
      int before = count();
      counts[f] =
          visit(
              files.get(f),
              before,
              (entry, number) -> {
                withoutTwoAlleles.set(number, !entry.hasTwoAlleles());
                if (number < MOST_HASHES) {
                  hashes.add(entry.idHash());
                }
              });
      if (counts[f] == 0) {
        throw new InvalidInputException(files.get(f).name() + " lists no variants. Copy it again");
      }
    }
    int shares = (count() - 1) / MOST_HASHES + 1;
    repeated =
        IntStream.range(0, shares)
            .mapToObj(share -> shares == 1 ? hashes.build() : hashes(share, shares))
            .flatMapToLong(Variants::repeats)
            .sorted()
            .toArray();
  }

  int count() {
    return Math.toIntExact(IntStream.of(counts).asLongStream().sum());
  }

  int countIn(int file) {
    return counts[file];
  }

  boolean hasTwoAlleles(int number) {
    return !withoutTwoAlleles.get(number);
  }

  /** The numbers of the variants that cannot be columns. */
  BitSet withoutTwoAlleles() {
    return withoutTwoAlleles;
  }

  /** The numbers of the variants that pass a test. */
  BitSet matching(Predicate<Entry> test) {
    BitSet numbers = new BitSet();
    visit((entry, number) -> numbers.set(number, test.test(entry)));
    return numbers;
  }

  /** The variants with these numbers. */
  List<Variant> get(int[] numbers) {
    Set<Integer> unknown =
        IntStream.of(numbers)
            .filter(number -> !known.containsKey(number))
            .boxed()
            .collect(Collectors.toSet());
    if (!unknown.isEmpty()) {
      visit(
          (entry, number) -> {
            if (unknown.contains(number)) {
              known.put(number, variant(entry));
            }
          });
    }
    return IntStream.of(numbers)
        .mapToObj(number -> Objects.requireNonNull(known.get(number)))
        .toList();
  }

  /** Looks names up by id, or by site. */
  List<Candidates> find(List<String> names) {
    Map<String, List<Integer>> numbers = new HashMap<>();
    names.forEach(name -> Variant.idsIn(name).forEach(id -> numbers.put(id, new ArrayList<>())));
    boolean bySite = names.stream().anyMatch(name -> name.contains(":"));
    visit(
        (entry, number) -> {
          Set<String> ids = new HashSet<>(bySite ? entry.variant().siteIds() : List.of());
          ids.add(entry.id());
          for (String id : ids) {
            List<Integer> found = numbers.get(id);
            if (found != null) {
              found.add(number);
              known.put(number, variant(entry));
            }
          }
        });
    return names.stream().map(name -> candidates(name, numbers)).toList();
  }

  /**
   * Notes the variants that are named by their site. Refuses one that two files list, since that is
   * the sign of a folder with two copies of the data.
   */
  void checkRepeats(Consumer<String> notes) {
    if (repeated.length == 0) {
      return;
    }
    Map<String, Integer> firstSites = new HashMap<>();
    int[] renamed = {0};
    for (int f = 0; f < files.size(); f++) {
      int file = f;
      files
          .get(f)
          .visit(
              entry -> {
                if (isRepeated(entry)) {
                  renamed[0]++;
                  String site = variant(entry).id();
                  int first = firstSites.getOrDefault(site, file);
                  if (first != file) {
                    throw new BadValue(
                        "the variant id %s is repeated from %s, with its position and alleles. Pass file sets that do not overlap",
                        quote(entry.id()), files.get(first).name());
                  }
                  if (firstSites.size() < MOST_SITES * (file + 1)) {
                    firstSites.put(site, file);
                  }
                }
              });
    }
    notes.accept(
        "%s variants share their id with another, and are named chromosome:position:allele:allele instead"
            .formatted(renamed[0]));
  }

  /** The variants of the longest id that the name begins with. */
  private static Candidates candidates(String name, Map<String, List<Integer>> numbers) {
    Candidates candidates = new Candidates("", List.of());
    for (String id : Variant.idsIn(name)) {
      List<Integer> found = numbers.getOrDefault(id, List.of());
      if (!found.isEmpty()) {
        candidates = new Candidates(name.substring(id.length() + 1), found);
      }
    }
    return candidates;
  }

  private Variant variant(Entry entry) {
    return isRepeated(entry) ? entry.variant().namedBySite() : entry.variant();
  }

  /** Two ids with one hash would pass for repeated, which only changes their names. */
  private boolean isRepeated(Entry entry) {
    return Arrays.binarySearch(repeated, entry.idHash()) >= 0;
  }

  private LongStream hashes(int share, int shares) {
    LongStream.Builder hashes = LongStream.builder();
    visit(
        (entry, number) -> {
          long hash = entry.idHash();
          if (Math.floorMod(hash, shares) == share) {
            hashes.add(hash);
          }
        });
    return hashes.build();
  }

  private static LongStream repeats(LongStream hashes) {
    long[] sorted = hashes.sorted().toArray();
    return IntStream.range(1, sorted.length)
        .filter(k -> sorted[k] == sorted[k - 1] && (k == 1 || sorted[k] != sorted[k - 2]))
        .mapToLong(k -> sorted[k]);
  }

  /** Shows the visitor every variant with its number, in one pass over the files. */
  void visit(ObjIntConsumer<Entry> visitor) {
    int first = 0;
    for (VariantList file : files) {
      first += visit(file, first, visitor);
    }
  }

  /** Numbers one file's variants from the first on, and gives their count. */
  private static int visit(VariantList file, int first, ObjIntConsumer<Entry> visitor) {
    int[] next = {first};
    file.visit(entry -> visitor.accept(entry, next[0]++));
    return next[0] - first;
  }
}
